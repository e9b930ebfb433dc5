# Secrets and settings come from a file named .env beside this one: see docs/operations.md.
name: policyadmin

x-application: &application
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 15s
  env_file: [.env]
  environment:
    DATABASE_URL: postgresql://policyadmin:${POSTGRES_PASSWORD:?set it in .env}@postgres/policyadmin
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
    POLICYADMIN_SECRET_KEY: ${POLICYADMIN_SECRET_KEY:?set it in .env}
    POLICYADMIN_FIELD_KEY: ${POLICYADMIN_FIELD_KEY:?set it in .env}
    # A container's own zone is UTC, whatever the company's is.
    POLICYADMIN_TIME_ZONE: ${POLICYADMIN_TIME_ZONE:?set it in .env}
    POLICYADMIN_HEARTBEAT_FILE: /tmp/heartbeat
  volumes: ["home:/var/lib/policyadmin"]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  # Touched every few seconds: by a worker that has its broker and database, and by the scheduler's
  # watch while it has the database.
  healthcheck:
    test: [CMD-SHELL, 'find "$$POLICYADMIN_HEARTBEAT_FILE" -mmin -1 | grep -q .']
    interval: 15s
    start_period: 2m

services:
  postgres:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    shm_size: 256m
    command: >-
      postgres -c shared_buffers=512MB -c work_mem=32MB -c max_wal_size=4GB -c jit=off
      -c log_error_verbosity=terse -c log_min_error_statement=panic
    environment:
      POSTGRES_USER: policyadmin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that sets up a new volume listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=policyadmin]
      interval: 5s
      start_period: 1m

  # It stores nothing: what is due lives in PostgreSQL, and a lost message is sent again.
  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  web:
    <<: *application
    command: [serve, --only, web, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/health/live")
      interval: 15s
      start_period: 2m

  # Add more with: docker compose up --detach --scale worker=4
  worker:
    <<: *application
    command: [serve, --only, cycle]

  notices:
    <<: *application
    command: [serve, --only, notices]

  intake:
    <<: *application
    command: [serve, --only, intake]

  beat:
    <<: *application
    command: [serve, --only, beat]

volumes:
  home:
  postgres:
