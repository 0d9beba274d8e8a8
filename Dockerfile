FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig README.md ./
COPY src/ src/
RUN dotnet restore src/Cutpoint --locked-mode
# Compiled ahead of time, it starts sooner. That restores the compiler too.
RUN dotnet publish src/Cutpoint --configuration Release -p:PublishReadyToRun=true --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -o "$APP_UID" -m 700 /data && ln -s /app/Cutpoint /usr/local/bin/cutpoint
ENV ASPNETCORE_HTTP_PORTS=5080 Cutpoint__DataDirectory=/data
USER $APP_UID
WORKDIR /data
EXPOSE 5080
# The image has no curl, so bash makes the request.
HEALTHCHECK --interval=5s --timeout=3s --start-period=60s CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/5080 && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["cutpoint"]
