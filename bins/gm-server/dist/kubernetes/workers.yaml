# Workers that come and go with the queue. They need server.yaml, KEDA (https://keda.sh), and the image
# in your registry. Without KEDA, leave out the ScaledObject.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gm-worker
spec:
  selector:
    matchLabels:
      app: gm-worker
  template:
    metadata:
      labels:
        app: gm-worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      containers:
        - name: worker
          image: fishnet-worker # Put your registry here.
          args: ["run", "--endpoint", "http://gm-server:9663/fishnet", "--cores", "4", "--max-backoff", "2s"]
          env:
            - name: FISHNET_KEY
              valueFrom:
                secretKeyRef: { name: gm-worker, key: key }
          resources:
            requests: { cpu: "4", memory: 2Gi }
            limits: { cpu: "4", memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            readOnlyRootFilesystem: true
            runAsNonRoot: true
          # Each new pod downloads Stockfish. FISHNET_ENGINE_MIRROR names a nearer copy.
          volumeMounts:
            - { name: engines, mountPath: /var/lib/fishnet-worker }
      volumes:
        - { name: engines, emptyDir: {} }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: gm-worker
spec:
  scaleTargetRef:
    name: gm-worker
  pollingInterval: 15
  # With 1, a player does not wait for a pod to start before the computer moves.
  minReplicaCount: 0
  maxReplicaCount: 16
  triggers:
    # One pod for every 20 jobs. Running jobs count too, so the last pod stays until its work is done.
    - type: metrics-api
      metadata:
        # KEDA runs in another namespace, so put the server's here in place of `default`.
        url: http://gm-server.default:9663/fishnet/status
        valueLocation: jobs
        targetValue: "20"
