cargo build --release --offline
install -D -m 755 -t "$libdir" "target/$rust_target/release/"*divide."$dlext"
