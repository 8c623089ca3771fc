# GitHub's runner on top of a toolchain image, for Actions Runner Controller. From the runner-images folder:
#
#   docker build --file arc/Dockerfile --build-arg RUNNER=REGISTRY/actions/actions-runner --tag forkjudge-runner .
#
# REGISTRY is the host of GitHub's container registry.
# GitHub gives no jobs to a runner that is 30 days out of date, so pull RUNNER and rebuild at least monthly.
ARG TOOLCHAIN=forkjudge-opencilk
ARG RUNNER

FROM ${RUNNER} AS runner

FROM ${TOOLCHAIN}
RUN useradd --uid 1001 --create-home runner
COPY --from=runner --chown=1001:1001 /home/runner /home/runner
RUN /home/runner/bin/installdependencies.sh \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends ca-certificates git \
 && rm -rf /var/lib/apt/lists/*
COPY self-hosted/job-started.sh /opt/forkjudge-runner/job-started.sh
ENV ACTIONS_RUNNER_HOOK_JOB_STARTED=/opt/forkjudge-runner/job-started.sh \
    ACTIONS_RUNNER_PRINT_LOG_TO_STDOUT=1 \
    RUNNER_MANUALLY_TRAP_SIG=1
USER 1001
WORKDIR /home/runner
