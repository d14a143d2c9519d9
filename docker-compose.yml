# A coordinator and three workers, over mutual TLS. Results appear in ./results/out.
#
#   docker compose up
#   NFA_WORKERS=5 NFA_SCENARIO=/scenarios/mine.yaml docker compose up
#
# If your user is not 1000:1000, set NFA_USER=$(id -u):$(id -g), so that ./results is writable.
x-nfa: &nfa
  build: .
  user: ${NFA_USER:-1000:1000}

services:
  certs:
    <<: *nfa
    # Only its owner can read a certificate, so each user has a folder in the volume.
    command: [certs, "/certs/${NFA_USER:-1000:1000}"]
    volumes: ["certs:/certs"]

  coordinator:
    <<: *nfa
    command: [run, "${NFA_SCENARIO:-sensors}", --engine, cluster, --wait-for, "${NFA_WORKERS:-3}", --resume]

    # A coordinator that is killed goes on from its checkpoint. The limit lets a job that cannot succeed end.
    restart: on-failure:3
    environment:
      NFA_BIND: 0.0.0.0
      NFA_ADVERTISE: coordinator
      NFA_PORT: "7700"
      NFA_CERTIFICATE: "/certs/${NFA_USER:-1000:1000}"
    volumes: ["certs:/certs:ro", "./scenarios:/scenarios:ro", "./results:/results"]
    depends_on:
      certs: {condition: service_completed_successfully}

  worker:
    <<: *nfa
    command: [worker]
    environment:
      NFA_JOIN: coordinator:7700
      NFA_BIND: 0.0.0.0
      NFA_CERTIFICATE: "/certs/${NFA_USER:-1000:1000}"
    volumes: ["certs:/certs:ro"]
    deploy:
      replicas: ${NFA_WORKERS:-3}
    depends_on:
      certs: {condition: service_completed_successfully}

volumes:
  certs:
