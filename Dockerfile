FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/clockfall \
    && /opt/clockfall/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
COPY --from=build /opt/clockfall /opt/clockfall
RUN useradd --system --uid 10001 clockfall && install -d -o clockfall -m 700 /data
USER clockfall
ENV PATH=/opt/clockfall/bin:$PATH CLOCKFALL_DATA_DIR=/data
# It holds the signing key, and the database if no CLOCKFALL_DATABASE_URL is set.
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=4)"]
ENTRYPOINT ["clockfall"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
