# shellcheck shell=bash
# Fetches cross compilers. For scripts that run from the top of the repository.

# Pinned together, since building Rust's standard library from source is not a stable feature.
readonly RUST=1.94.0 ZIG=0.17.1 ZIGBUILD=0.24.1
readonly cache=${XDG_CACHE_HOME:-$HOME/.cache}/lcdfb

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Succeeds if the compiler on the PATH has the standard library of a target, or rustup can add it.
have_target() {
    [[ -d $(rustc --print target-libdir --target "$1" 2>/dev/null) ]] ||
        rustup target add "$1" &>/dev/null
}

use_conda_rust() {
    local prefix=$cache/rust-$RUST
    echo "rustup cannot supply $RUST_TARGET, so Rust $RUST from conda-forge is used." >&2
    if [[ ! -e $prefix/complete ]]; then
        command -v micromamba >/dev/null || fail \
            "That needs micromamba. Install it as Mamba's manual describes, or make" \
            "\`rustup target add $RUST_TARGET\` work. Then run this again."
        rm -rf "$prefix"
        micromamba create --yes --quiet --root-prefix "$cache/mamba" --prefix "$prefix" \
            --override-channels --channel conda-forge \
            "rust=$RUST" "rust-src=$RUST" "rust-std-aarch64-unknown-linux-gnu=$RUST"
        touch "$prefix/complete"
    fi
    PATH=$prefix/bin:$PATH
    # Two compilers in one target folder would invalidate each other's builds.
    export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/rust-$RUST
}

use_zig() {
    local prefix=$cache/zig-$ZIG-$ZIGBUILD
    if [[ ! -e $prefix/complete ]]; then
        scripts/need-packages python3-venv
        python3 -m venv --clear "$prefix"
        "$prefix/bin/pip" install --quiet "ziglang==$ZIG" "cargo-zigbuild==$ZIGBUILD"
        touch "$prefix/complete"
    fi
    PATH=$prefix/bin:$PATH
}

# Debian's armhf C library needs ARMv7, which a Pi 1 or Zero lacks. So zig links musl in.
prepare_armv6() {
    export RUST_TARGET=arm-unknown-linux-musleabihf CARGO_BUILD="cargo zigbuild"
    use_zig
    have_target "$RUST_TARGET" && return

    use_conda_rust
    CARGO_BUILD+=" -Zbuild-std=std,panic_unwind"
    export RUSTC_BOOTSTRAP=1
    export CARGO_TARGET_ARM_UNKNOWN_LINUX_MUSLEABIHF_RUSTFLAGS=-Clink-self-contained=no
}
