# A coordinator and three workers, over mutual TLS. Results appear in ./results/out. See docs/cluster.md.
#
#   docker compose up
#   NFA_WORKERS=5 NFA_FOLDER=./mine NFA_SCENARIO=/scenarios/mine.yaml docker compose up
#
# NFA_FOLDER is what the containers see as /scenarios, and NFA_ASSEMBLY a C# program in there.
# If your user is not 1000:1000, set NFA_USER=$(id -u):$(id -g), so that ./results is writable.
x-nfa: &nfa
  build: .
  user: ${NFA_USER:-1000:1000}

services:
  # Makes the certificate, and empties the file that tells of a job's end. Each user has their own of both.
  certs:
    <<: *nfa
    entrypoint: [sh, -c, ': >"$$0" && exec "$$@"', "/state/${NFA_USER:-1000:1000}", /app/nfa]
    command: certs /certs/${NFA_USER:-1000:1000}
    volumes: ["certs:/certs", "state:/state"]

  coordinator:
    <<: *nfa
    entrypoint: [sh, /app/coordinator.sh, "/state/${NFA_USER:-1000:1000}", /app/nfa]
    command: >-
      run "${NFA_SCENARIO:-small}" --engine cluster --wait-for ${NFA_WORKERS:-3} --resume
      ${NFA_ASSEMBLY:+--program} ${NFA_ASSEMBLY:-}
    environment:
      NFA_BIND: 0.0.0.0
      NFA_ADVERTISE: coordinator
      NFA_PORT: "7700"
      NFA_CERTIFICATE: "/certs/${NFA_USER:-1000:1000}"
    volumes: ["certs:/certs:ro", "state:/state", "${NFA_FOLDER:-./scenarios}:/scenarios:ro", "./results:/results"]
    depends_on:
      certs: {condition: service_completed_successfully}
      worker: {condition: service_started}

  worker:
    <<: *nfa
    command: worker --until /state/${NFA_USER:-1000:1000} ${NFA_ASSEMBLY:+--program} ${NFA_ASSEMBLY:-}
    environment:
      NFA_JOIN: coordinator:7700
      NFA_BIND: 0.0.0.0
      NFA_CERTIFICATE: "/certs/${NFA_USER:-1000:1000}"
    volumes: ["certs:/certs:ro", "state:/state:ro", "${NFA_FOLDER:-./scenarios}:/scenarios:ro"]
    deploy:
      replicas: ${NFA_WORKERS:-3}
    depends_on:
      certs: {condition: service_completed_successfully}

volumes:
  certs:
  state:
