cd lapack-*
# LAPACK's own project would compile all of LAPACK too.
mkdir project
cat >project/CMakeLists.txt <<'PROJECT'
cmake_minimum_required(VERSION 3.20)
project(BLAS Fortran)
file(GLOB sources ../BLAS/SRC/*.f ../BLAS/SRC/*.f90)
add_library(blas SHARED ${sources})
set_target_properties(blas PROPERTIES SOVERSION 3)
install(TARGETS blas)
PROJECT
cmake -S project -B out -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_Fortran_FLAGS="-O2 -frecursive"
cmake --build out --parallel "$nproc"
cmake --install out
