# Needs a Secret named cutpoint with the keys postgres and admin-key: see docs/operations.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cutpoint
  labels:
    app.kubernetes.io/name: cutpoint
spec:
  replicas: 2
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: cutpoint
  template:
    metadata:
      labels:
        app.kubernetes.io/name: cutpoint
    spec:
      automountServiceAccountToken: false
      # The pause below, then up to 30 seconds to finish what is in flight.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: cutpoint
      containers:
        - name: cutpoint
          # Build it from the Dockerfile, and name your own registry here.
          image: cutpoint:1.3.0
          ports:
            - name: http
              containerPort: 5080
          env:
            - name: ConnectionStrings__Postgres
              valueFrom:
                secretKeyRef:
                  name: cutpoint
                  key: postgres
            - name: Cutpoint__AdminKey
              valueFrom:
                secretKeyRef:
                  name: cutpoint
                  key: admin-key
            - name: Cutpoint__LogFormat
              value: json
            # Behind an ingress that ends TLS, this is how the console knows to mark its cookies Secure.
            - name: ASPNETCORE_FORWARDEDHEADERS_ENABLED
              value: "true"
          resources:
            requests:
              cpu: 500m
              memory: 384Mi
            limits:
              memory: 1Gi
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /health/ready
              port: http
            periodSeconds: 3
            timeoutSeconds: 3
          lifecycle:
            # Keeps answering until the Service has stopped sending requests here.
            preStop:
              exec:
                command: ["sleep", "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: ["ALL"]
          volumeMounts:
            - name: uploads
              mountPath: /tmp
      volumes:
        - name: uploads
          emptyDir:
            sizeLimit: 14Gi
---
apiVersion: v1
kind: Service
metadata:
  name: cutpoint
spec:
  selector:
    app.kubernetes.io/name: cutpoint
  ports:
    - name: http
      port: 80
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cutpoint
spec:
  minAvailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: cutpoint
