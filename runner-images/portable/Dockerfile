# The portable toolchain: the distribution's compiler, with oneTBB to run Cilk in parallel.
#
#   docker build --tag forkjudge-portable runner-images/portable
#
# BASE is any Debian or Ubuntu image. Add languages with, for example,
# --build-arg EXTRA_PACKAGES="default-jdk-headless rustc golang-go".
ARG BASE=ubuntu:24.04
FROM ${BASE}

ARG EXTRA_PACKAGES=""
# bubblewrap is for when forkjudge itself runs in this image: as a dev container, or in a runner's pod.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      bubblewrap g++ libtbb-dev nlohmann-json3-dev python3 ${EXTRA_PACKAGES} \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

# An image that cannot build and run a parallel program must fail here, and not on a student's pull request.
COPY check.cpp /tmp/check.cpp
RUN g++ /tmp/check.cpp -ltbb -o /tmp/check && /tmp/check && python3 -c pass && rm /tmp/check*
