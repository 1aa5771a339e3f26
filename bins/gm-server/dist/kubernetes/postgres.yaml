# One PostgreSQL without a replica or a backup. A managed database can take its place. First:
#   kubectl create secret generic gm-postgres --from-literal=password=$(openssl rand -hex 16)
apiVersion: v1
kind: Service
metadata:
  name: gm-postgres
spec:
  clusterIP: None
  selector:
    app: gm-postgres
  ports:
    - port: 5432
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gm-postgres
spec:
  serviceName: gm-postgres
  selector:
    matchLabels:
      app: gm-postgres
  template:
    metadata:
      labels:
        app: gm-postgres
    spec:
      automountServiceAccountToken: false
      containers:
        - name: postgres
          image: postgres:15
          env:
            - name: POSTGRES_USER
              value: gm
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: gm-postgres, key: password }
            # The top of a volume has lost+found, and initdb wants an empty folder.
            - name: PGDATA
              value: /var/lib/postgresql/data/gm
          readinessProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, gm]
          volumeMounts:
            - { name: games, mountPath: /var/lib/postgresql/data }
  volumeClaimTemplates:
    - metadata:
        name: games
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
