# A fleet that grows with the server's system queue. It needs KEDA (https://keda.sh), the image
# in your registry, and the key:
#   kubectl create secret generic fishnet --from-file=key=key.txt
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fishnet-worker
spec:
  selector:
    matchLabels:
      app: fishnet-worker
  template:
    metadata:
      labels:
        app: fishnet-worker
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      # SIGTERM gives the jobs back to the server within five seconds.
      terminationGracePeriodSeconds: 15
      containers:
        - name: worker
          image: fishnet-worker # Put your registry here.
          args: ["run", "--metrics", "0.0.0.0:9090"]
          env:
            - name: KEY_FILE
              value: /secret/key
            - name: CORES
              value: "4"
            # Keep the same address in the trigger below.
            - name: ENDPOINT
              value: https://lichess.org/fishnet
          ports:
            - name: metrics
              containerPort: 9090
          resources:
            requests: { cpu: "4", memory: 2Gi }
            limits: { cpu: "4", memory: 2Gi }
          # Not a liveness probe: it also fails while the server is down, which no restart mends.
          readinessProbe:
            httpGet: { path: /health, port: metrics }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            readOnlyRootFilesystem: true
            runAsNonRoot: true
          volumeMounts:
            - { name: key, mountPath: /secret, readOnly: true }
            # Each new pod downloads Stockfish. FISHNET_ENGINE_MIRROR names a nearer copy.
            - { name: engines, mountPath: /var/lib/fishnet-worker }
      volumes:
        - name: engines
          emptyDir: {}
        - name: key
          secret: { secretName: fishnet }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: fishnet-worker
spec:
  scaleTargetRef:
    name: fishnet-worker
  # The server renews its status once a minute.
  pollingInterval: 60
  cooldownPeriod: 600
  minReplicaCount: 0
  maxReplicaCount: 8
  triggers:
    # One pod for every 200 queued jobs, from 50 on.
    - type: metrics-api
      metadata:
        url: https://lichess.org/fishnet/status
        valueLocation: analysis.system.queued
        targetValue: "200"
        activationTargetValue: "50"
