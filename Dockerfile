FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
# git, Python, uv and pnpm serve `verify: run` alone. tini reaps what a killed sandbox leaves behind.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends bubblewrap ca-certificates git python3 python3-venv redis-server tini \
 && rm -rf /var/lib/apt/lists/* \
 && python3 -m venv /tmp/uv \
 && /tmp/uv/bin/pip install --no-cache-dir "uv==0.*" \
 && mv /tmp/uv/bin/uv /usr/local/bin/ \
 && rm -rf /tmp/uv \
 && npm install --global --ignore-scripts pnpm@10 \
 && npm cache clean --force \
 && ln -s /app/dist/cli/main.js /usr/local/bin/fix-tests \
 && install -d -o 1000 -g 1000 -m 700 /data
WORKDIR /app
COPY package.json app.yml ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist

USER 1000:1000
ENV NODE_ENV=production FIX_TESTS_DATA=/data
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT ?? 3000}/healthz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["tini", "--", "fix-tests"]
CMD ["start"]
