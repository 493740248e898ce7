module example.org/greet

go 1.24

require example.org/words v1.0.0
