# The shared server. Put POSTGRES_PASSWORD (letters and digits) and FMEA_URL in a file named .env beside this one.
x-fmea: &fmea
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://fmea:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/fmea
    REDIS_URL: redis://redis:6379/0
    FMEA_URL: ${FMEA_URL:-http://localhost:8000}
    EMAIL_URL: ${EMAIL_URL:-}
    FMEA_FROM_EMAIL: ${FMEA_FROM_EMAIL:-}
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    FMEA_OIDC_URL: ${FMEA_OIDC_URL:-}
    FMEA_OIDC_CLIENT_ID: ${FMEA_OIDC_CLIENT_ID:-}
    FMEA_OIDC_CLIENT_SECRET: ${FMEA_OIDC_CLIENT_SECRET:-}
    FMEA_OIDC_NAME: ${FMEA_OIDC_NAME:-}
    FMEA_OIDC_DOMAINS: ${FMEA_OIDC_DOMAINS:-}
    FMEA_LANGUAGE: ${FMEA_LANGUAGE:-en}
    FMEA_TIME_ZONE: ${FMEA_TIME_ZONE:-UTC}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *fmea
    ports:
      - "8000:8000"

  worker:
    <<: *fmea
    command: ["fmea", "worker"]
    healthcheck:
      test: ["CMD", "fmea", "ping_worker"]
      interval: 30s
      timeout: 20s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: fmea
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fmea"]
      interval: 5s
      retries: 12

  redis:
    image: redis:7.2
    restart: unless-stopped
    # Jobs live in PostgreSQL, so Redis has nothing to keep.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  postgres:
