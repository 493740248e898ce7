/// Gives -1 where Rust panics.
#[no_mangle]
pub extern "C" fn divide(left: i32, right: i32) -> i32 {
    println!("{} from {}", words::GREETING, env!("BUILT_FOR"));
    std::panic::catch_unwind(|| left / right).unwrap_or(-1)
}
