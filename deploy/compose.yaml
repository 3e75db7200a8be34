# docker compose --env-file .env -f deploy/compose.yaml up --detach --build
name: fix-tests

x-app: &app
  build: ..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  depends_on: [redis]
  env_file: ../.env

x-environment: &environment
  HOST: 0.0.0.0
  PORT: "3000"
  FIX_TESTS_DATA: /data
  FIX_TESTS_REDIS_URL: redis://:${REDIS_PASSWORD:?choose one}@redis:6379

services:
  server:
    <<: *app
    command: [serve]
    environment: *environment
    # Put a proxy with TLS in front, and forward only /api/github/webhooks.
    ports: ["127.0.0.1:3000:3000"]
    networks: [queue, front]
    security_opt: ["no-new-privileges:true"]

  worker:
    <<: *app
    command: [work]
    environment:
      <<: *environment
      # A worker does not need it.
      WEBHOOK_SECRET: ""
    # An install step shares these networks. It can reach Redis on `queue`, but does not have the password.
    networks: [queue, egress]
    # bubblewrap has to create namespaces and mount its own /proc.
    security_opt:
      - no-new-privileges:true
      - seccomp=unconfined
      - apparmor=unconfined
      - systempaths=unconfined
    stop_grace_period: 16m
    deploy:
      replicas: 2
      resources:
        # Two jobs at a time, each with 2 GB of memory and 2 GB of files in memory.
        limits: { memory: 9G, pids: 2048 }

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --requirepass, "${REDIS_PASSWORD:?choose one}"]
    volumes: ["queue:/data"]
    networks: [queue]

networks:
  queue:
    internal: true
  front: {}
  # A fixed name, so that the host's firewall can block its traffic to private addresses: see docs/security.md.
  egress:
    driver_opts:
      com.docker.network.bridge.name: fix-tests-out

volumes:
  queue: {}
