# JupyterLab with the Go kernel and the course. See docs/install.md.
#
#   docker build -t modehop .
#   docker run --rm -p 127.0.0.1:8888:8888 -v modehop-work:/work modehop
FROM golang:1.26.8-bookworm

# Debian withdraws a package's old version at each security fix, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 python3-venv tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 student \
    && install --directory --owner student --group student /work

USER 1000:1000
ENV HOME=/home/student \
    GOPATH=/home/student/go \
    PATH=/home/student/go/bin:$PATH \
    MODEHOP_CACHE=/work/.results

WORKDIR /home/student/modehop
COPY --chown=1000:1000 . .

# Go drops cached builds that have lain unused for five days, so they are dated far ahead.
RUN go install ./cmd/modehop \
    && PIP_NO_CACHE_DIR=1 modehop setup \
    && find "$(go env GOCACHE)" -type f -exec touch -d 2100-01-01 {} +

WORKDIR /work
VOLUME /work
EXPOSE 8888

# The container's loopback is out of the host's reach. The token stays on, and is printed at the start.
ENTRYPOINT ["tini", "--", "modehop"]
CMD ["lab", "--ip", "0.0.0.0", "--no-browser", "/work"]
