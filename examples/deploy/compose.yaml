services:
  vllm:
    # Pin the version that you have tested.
    image: vllm/vllm-openai:latest
    command: ["Qwen/Qwen3-8B", "--reasoning-parser", "qwen3", "--max-model-len", "32768"]
    environment:
      VLLM_API_KEY: ${VLLM_API_KEY:?Set a key for vLLM}
    ipc: host
    volumes:
      - models:/root/.cache/huggingface
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu]
    healthcheck:
      test: ["CMD", "python3", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health')"]
      interval: 10s
      start_period: 30m
    restart: unless-stopped

  formwork:
    build:
      context: ../..
      dockerfile: examples/deploy/Dockerfile
    depends_on:
      vllm:
        condition: service_healthy
    environment:
      FORMWORK_MODEL: http://vllm:8000
      FORMWORK_REMOTE_KEY: ${VLLM_API_KEY}
      FORMWORK_API_KEY: ${FORMWORK_API_KEY:?Set a key for clients}
      FORMWORK_PARALLEL: "64"
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/data
    # Longer than the 25 seconds that answers in hand get.
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  models:
  data:
