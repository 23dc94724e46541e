FROM python:3.11-slim AS build
RUN python -m venv /opt/windfit
COPY . /source
RUN --mount=type=cache,target=/root/.cache/pip \
    /opt/windfit/bin/pip install --constraint /source/constraints.txt /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home windfit && install -d -o windfit /data
COPY --from=build /opt/windfit /opt/windfit
ENV PATH=/opt/windfit/bin:$PATH
USER 10001
# Without WINDFIT_DATABASE_URL, the SQLite file lands here.
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["windfit"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
