FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet build src/NetworkFilterActors.Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app

# A new named volume takes these permissions, so that any non-root user can write there.
RUN mkdir -m 1777 /certs /results
USER 1000:1000
WORKDIR /results
ENTRYPOINT ["/app/nfa"]
