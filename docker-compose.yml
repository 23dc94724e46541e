# docker compose up --build --scale worker=3
name: windfit

x-windfit: &windfit
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-settings: &settings
  WINDFIT_DATABASE_URL: postgresql://windfit:${POSTGRES_PASSWORD:-windfit}@postgres:5432/windfit
  WINDFIT_BROKER_URL: redis://redis:6379/0

services:
  api:
    <<: *windfit
    environment:
      <<: *settings
      WINDFIT_API_KEYS: ${WINDFIT_API_KEYS:-}
      WINDFIT_CORS_ORIGINS: ${WINDFIT_CORS_ORIGINS:-}
      # Safe only while the port below is published on loopback alone. To publish it further, set keys.
      WINDFIT_ALLOW_ANONYMOUS: "true"
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *windfit
    command: [worker, --concurrency, "2"]
    environment: *settings

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: windfit
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-windfit}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the server that initialises a new volume listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, windfit]
      interval: 2s
      retries: 30

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes"]
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 2s
      retries: 30

volumes:
  postgres:
  redis:
