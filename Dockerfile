# docker build --build-arg VERSION=0.1.0 --tag triager:0.1.0 .

# Both stages use one Debian release, since the programs need the C library that they were linked with.
ARG DEBIAN=bookworm

FROM golang:1.26-${DEBIAN} AS build
WORKDIR /src
COPY scripts/deps.sh scripts/
RUN scripts/deps.sh build static
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN make release-tree VERSION="$VERSION"

FROM debian:${DEBIAN}-slim
ARG VERSION=dev
LABEL org.opencontainers.image.title="Triager" \
      org.opencontainers.image.description="Watches LLM traffic, and pages only when an attack worked" \
      org.opencontainers.image.version="${VERSION}"
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/.local/release/ /usr/local/
# A number, so that Kubernetes can tell that it is not root.
USER 65532:65532
ENV TRIAGER_HTTP_ADDR=:8080
EXPOSE 8080
ENTRYPOINT ["triager"]
CMD ["serve"]
