# Publishes both toolchain images as ghcr.io/OWNER/forkjudge-NAME, tagged with the release or with the commit.
name: Images

on:
  release:
    types: [published]
  workflow_dispatch:

permissions: {}

jobs:
  publish:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        name: [opencilk, portable]
    permissions:
      contents: read # to fetch the Dockerfiles
      packages: write # to push the images
    env:
      NAME: ${{ matrix.name }}
      VERSION: ${{ github.event.release.tag_name || github.sha }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Build, which ends by compiling and running a program
        run: |
          docker build --tag built "runner-images/$NAME" \
            --label "org.opencontainers.image.source=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - name: Push
        env:
          TOKEN: ${{ github.token }}
        run: |
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          image="ghcr.io/${GITHUB_REPOSITORY_OWNER,,}/forkjudge-$NAME"
          for tag in "$VERSION" latest; do
            docker tag built "$image:$tag"
            docker push "$image:$tag"
          done
