# Two servers that act as one. They need postgres.yaml, an image built from ../Dockerfile, and a key:
#   kubectl rollout status statefulset/gm-postgres
#   password=$(kubectl get secret gm-postgres -o jsonpath={.data.password} | base64 -d)
#   kubectl run gm-key --rm -i --restart=Never --image=YOUR_REGISTRY/gm-server \
#       --env=GM_DATABASE=postgres://gm:$password@gm-postgres/gm -- key add cluster
#   kubectl create secret generic gm-worker --from-literal=key=THE_KEY_THAT_IT_PRINTS
# Commands run inside, as in:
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
      containers:
        - name: server
          image: gm-server # Put your registry here.
          # A worker that is scaled away gives its jobs back, and that counts as a try.
          args: ["--fishnet", "0.0.0.0:9663", "--metrics", "0.0.0.0:9090", "--tries", "20"]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: gm-postgres, key: password }
            - name: GM_DATABASE
              value: postgres://gm:$(PASSWORD)@gm-postgres/gm
          ports:
            - { name: fishnet, containerPort: 9663 }
            - { name: metrics, containerPort: 9090 }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
          # Not a liveness probe: it fails while the database is down, which no restart mends.
          readinessProbe:
            httpGet: { path: /health, port: metrics }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            readOnlyRootFilesystem: true
            runAsNonRoot: true
