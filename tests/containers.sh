#!/usr/bin/env bash
# Checks the real image and docker-compose.yml. It needs Docker with Compose, and the .NET SDK for the example program.
# It works on a copy of the tree, as a project of its own, and removes what it has made.
set -euo pipefail
cd "$(dirname "$0")/.."
copy=$(mktemp -d)
git ls-files -z --cached --others --exclude-standard | xargs -0 tar -c | tar -x -C "$copy"
cd "$copy"
export COMPOSE_PROJECT_NAME="nfa-check-$$"
trap 'docker compose down --volumes --rmi local >/dev/null 2>&1; cd /; rm -rf "$copy"' EXIT
trap 'echo "FAILED at line $LINENO" >&2; docker compose logs --tail 20 >&2' ERR
if [ "$(id -u)" = 0 ]; then
  chown -R 1000:1000 .
else
  NFA_USER=$(id -u):$(id -g)
  export NFA_USER
fi

# expect WHAT WANTED FOUND
expect() {
  if [ "$2" != "$3" ]; then
    echo "FAILED: $1: expected '$2', got '$3'" >&2
    docker compose logs --tail 20 >&2
    exit 1
  fi
  echo "ok after $SECONDS s: $1"
}

# The exit codes of the coordinator and of the three workers.
codes() {
  { docker compose ps -aq coordinator; docker compose ps -aq worker; } | xargs docker inspect -f '{{.State.ExitCode}}' | xargs
}

up() {
  timeout 100 docker compose up >up.log 2>&1
  codes
}

docker compose build >build.log 2>&1
expect "the default scenario" "0 0 0 0" "$(up)"
expect "a second time" "0 0 0 0" "$(up)"
expect "the finished result is kept" small "$(cd results/out && echo *)"

mkdir -m 755 mine
export NFA_FOLDER=./mine NFA_SCENARIO=/scenarios/job.yaml
echo 'generate: {nodes: -1}' >mine/job.yaml
expect "bad input" "2 0 0 0" "$(up)"
printf 'generate: {nodes: 12, order: 1, snr-db: 30}\nexpect: {nmse: {max: 1e-30}}\n' >mine/job.yaml
expect "a failed expectation" "4 0 0 0" "$(up)"
code=0
docker compose run --rm --use-aliases coordinator </dev/null >run.log 2>&1 || code=$?
expect "its code reaches the caller" 4 "$code"
expect "and the workers go" "0 0 0" "$(docker compose ps -aq worker | xargs timeout 60 docker wait | xargs)"

printf 'generate: {nodes: 30, order: 2, snr-db: 30}\nsolver: {order: 2, shift: laplacian}\nnetwork: {delay: 20ms}\n' >mine/slow.yaml
NFA_SCENARIO=/scenarios/slow.yaml docker compose up --detach >up.log 2>&1
timeout 60 sh -c 'until [ -e results/out/slow/checkpoint.bin ]; do sleep 0.2; done'
# shellcheck disable=SC2016 # The container's shell expands it.
docker compose exec -T coordinator sh -c 'kill -9 $(cat /proc/1/task/1/children)' </dev/null
docker compose ps -aq | xargs timeout 200 docker wait >/dev/null
expect "a killed coordinator goes on" "0 0 0 0" "$(codes)"

cp tests/Fixtures/release-0.1.0/data/{edges,x,y}.csv mine
printf 'data: {graph: edges.csv, x: x.csv, y: y.csv}\nsolver: {order: 1, shift: laplacian}\n' >mine/own.yaml
dotnet build docs/examples/LocalFit -c Release -o mine/bin >dotnet.log
chmod -R a+rX mine
expect "own data and a C# program" "0 0 0 0" \
  "$(NFA_SCENARIO=/scenarios/own.yaml NFA_ASSEMBLY=/scenarios/bin/LocalFit.dll up)"
expect "which ran" 1 "$(grep -c '"method": "program"' results/out/own/summary.json)"

echo '// changed' >>src/NetworkFilterActors.Cli/Program.cs
docker compose --progress plain build >build.log 2>&1
expect "a changed source restores no packages" 0 "$(grep -c 'Restored /' build.log || true)"
