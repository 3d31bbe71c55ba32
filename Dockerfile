FROM python:3.12-slim AS build
WORKDIR /src
COPY requirements.txt .
RUN python -m venv /opt/hcr && /opt/hcr/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/hcr/bin/pip install --no-cache-dir --no-deps . && /opt/hcr/bin/pip uninstall --yes pip

FROM python:3.12-slim
COPY --from=build /opt/hcr /opt/hcr
# Only /tmp is written to, so the root can be read-only.
ENV PATH=/opt/hcr/bin:$PATH \
    HCR_HOST=0.0.0.0 \
    HCR_PORT=8050 \
    HCR_CACHE_DIR=/tmp/hcr-explorer \
    HCR_ROOMS_DIR=/tmp/hcr-rooms \
    NUMBA_CACHE_DIR=/tmp/numba \
    PYTHONUNBUFFERED=1
RUN useradd --uid 10001 --no-create-home hcr
USER 10001
EXPOSE 8050
HEALTHCHECK --start-period=120s --interval=30s --timeout=5s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['HCR_PORT']), timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["hcr-explorer", "serve"]
