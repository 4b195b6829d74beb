# Build from the repository's root: docker build -f examples/deploy/Dockerfile .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
COPY docs/playground.md docs/
RUN dotnet publish src/Formwork.Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# Only a local GGUF model needs libgomp1.
RUN apt-get update && apt-get install -y --no-install-recommends libgomp1 && rm -rf /var/lib/apt/lists/* \
    && install -d -o "$APP_UID" /data
COPY --from=build /app /app
USER $APP_UID
ENV FORMWORK_HOST=0.0.0.0 FORMWORK_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/formwork.dll"]
CMD ["serve"]
