FROM python:3.13-slim AS build
RUN python -m venv /opt/policyadmin
WORKDIR /source
COPY . .
RUN /opt/policyadmin/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.13-slim
RUN useradd --system --user-group --uid 10001 --create-home --home-dir /var/lib/policyadmin policyadmin
COPY --from=build /opt/policyadmin /opt/policyadmin
ENV PATH=/opt/policyadmin/bin:$PATH POLICYADMIN_HOME=/var/lib/policyadmin PYTHONUNBUFFERED=1
USER policyadmin
WORKDIR /var/lib/policyadmin
EXPOSE 8000
ENTRYPOINT ["policyadmin"]
CMD ["serve", "--host", "0.0.0.0"]
