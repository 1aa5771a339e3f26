# Two servers that act as one. They need postgres.yaml, the image in your registry, and a key for the workers:
#   kubectl create secret generic gm-worker --from-literal=key=$(openssl rand -hex 20)
# Put an Ingress with TLS in front of the port `web`, and its address in GM_WEB_URL below.
# The boards show an engine's lines only if you mount one, and name it in GM_ENGINE.
# Commands run inside, as in:
#   kubectl exec deploy/gm-server -- gm-server coach-link
#   kubectl exec -i deploy/gm-server -- gm-server import - < club.pgn
apiVersion: v1
kind: Service
metadata:
  name: gm-server
spec:
  selector:
    app: gm-server
  ports:
    - { name: fishnet, port: 9663 }
    - { name: web, port: 8080 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gm-server
spec:
  replicas: 2
  selector:
    matchLabels:
      app: gm-server
  template:
    metadata:
      labels:
        app: gm-server
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      # The services' variables would begin with GM_, as the server's own do.
      enableServiceLinks: false
      initContainers:
        - name: key
          image: gm-server # Put your registry here.
          args: ["key", "add", "workers", "--key-file", "/secret/key"]
          env: &variables
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: gm-postgres, key: password }
            - name: GM_DATABASE
              value: postgres://gm:$(PASSWORD)@gm-postgres/gm
            - name: GM_WEB_URL
              value: https://chess.example.org
          securityContext: &confined
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            readOnlyRootFilesystem: true
            runAsNonRoot: true
          volumeMounts:
            - { name: key, mountPath: /secret, readOnly: true }
      containers:
        - name: server
          image: gm-server # Put your registry here.
          # A worker that is scaled away gives its jobs back, and that counts as a try.
          args: ["--fishnet", "0.0.0.0:9663", "--web", "0.0.0.0:8080", "--metrics", "0.0.0.0:9090", "--tries", "20"]
          env: *variables
          ports:
            - { name: fishnet, containerPort: 9663 }
            - { name: web, containerPort: 8080 }
            - { name: metrics, containerPort: 9090 }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
          # Not a liveness probe: it fails while the database is down, which no restart mends.
          readinessProbe:
            httpGet: { path: /health, port: metrics }
          securityContext: *confined
      volumes:
        - { name: key, secret: { secretName: gm-worker } }
