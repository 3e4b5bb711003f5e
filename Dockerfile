FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/fmea && /opt/fmea/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
COPY --from=build /opt/fmea /opt/fmea
RUN useradd --system --uid 10001 fmea && install -d -o fmea -m 700 /data
ENV PATH=/opt/fmea/bin:$PATH FMEA_DATA_DIR=/data PYTHONUNBUFFERED=1
USER fmea
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=60s \
  CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
CMD ["fmea", "serve", "--host", "0.0.0.0", "--port", "8000"]
