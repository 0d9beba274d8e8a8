services:
  # Makes the database password and the first admin key once, so that neither is in the repository.
  secrets:
    image: postgres:17
    volumes:
      - secrets:/secrets
    entrypoint:
      - bash
      - -ec
      - |
        cd /secrets
        for name in postgres-password admin-key; do
          [ -s "$$name" ] || od -An -N32 -tx1 /dev/urandom | tr -d ' \n' > "$$name"
        done
        echo "*:*:*:cutpoint:$$(cat postgres-password)" > pgpass
        chmod 444 postgres-password admin-key pgpass

  postgres:
    image: postgres:17
    restart: unless-stopped
    depends_on:
      secrets:
        condition: service_completed_successfully
    environment:
      POSTGRES_USER: cutpoint
      POSTGRES_PASSWORD_FILE: /secrets/postgres-password
    volumes:
      - postgres:/var/lib/postgresql/data
      - secrets:/secrets:ro
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=cutpoint"]
      interval: 2s
      retries: 30

  cutpoint:
    build: .
    # It finishes what is in flight for up to 30 seconds; Compose would kill it after 10.
    stop_grace_period: 45s
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      ConnectionStrings__Postgres: Host=postgres;Database=cutpoint;Username=cutpoint;Passfile=/secrets/pgpass
      Cutpoint__AdminKeyFile: /secrets/admin-key
    volumes:
      - secrets:/secrets:ro
    ports:
      - "127.0.0.1:5080:5080"
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5080 && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  postgres:
  secrets:
