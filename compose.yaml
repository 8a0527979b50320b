# Put POSTGRES_PASSWORD (letters and digits) in a file named .env, and 64 hexadecimal digits in storage.key, which
# the container's user must be able to read. Then: docker compose up --build
services:
  clockfall:
    build: .
    command: ["serve", "--host", "0.0.0.0", "--port", "8000", "--workers", "2"]
    environment:
      CLOCKFALL_DATABASE_URL: postgresql://clockfall:${POSTGRES_PASSWORD:?set it in .env}@database/clockfall
      CLOCKFALL_PUBLIC_URL: ${CLOCKFALL_PUBLIC_URL:-}
      CLOCKFALL_SMTP_URL: ${CLOCKFALL_SMTP_URL:-}
      CLOCKFALL_MAIL_FROM: ${CLOCKFALL_MAIL_FROM:-}
      CLOCKFALL_STORAGE_KEY_FILE: /run/secrets/storage_key
    secrets: [storage_key]
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]
    depends_on:
      database: {condition: service_healthy}
    stop_grace_period: 30s
    restart: unless-stopped

  database:
    image: postgres:16
    environment:
      POSTGRES_USER: clockfall
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "clockfall"]
      interval: 5s
      retries: 12
    restart: unless-stopped

secrets:
  storage_key:
    file: storage.key

volumes:
  data:
  database:
