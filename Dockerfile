FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source

# The packages are restored again only when one of these files changes.
COPY global.json Directory.*.props ./
COPY src/Directory.Build.props src/
COPY src/NetworkFilterActors.Core/*.csproj src/NetworkFilterActors.Core/
COPY src/NetworkFilterActors.Actors/*.csproj src/NetworkFilterActors.Actors/
COPY src/NetworkFilterActors.Cluster/*.csproj src/NetworkFilterActors.Cluster/
COPY src/NetworkFilterActors.Formats/*.csproj src/NetworkFilterActors.Formats/
COPY src/NetworkFilterActors.Reports/*.csproj src/NetworkFilterActors.Reports/
COPY src/NetworkFilterActors.Cli/*.csproj src/NetworkFilterActors.Cli/*.targets src/NetworkFilterActors.Cli/
RUN dotnet restore src/NetworkFilterActors.Cli

COPY . .
RUN dotnet build src/NetworkFilterActors.Cli -c Release --no-restore -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
COPY config/coordinator.sh /app/

# A new named volume takes these permissions, so that any non-root user can write there.
RUN mkdir -m 1777 /certs /results /state
USER 1000:1000
WORKDIR /results
ENTRYPOINT ["/app/nfa"]
