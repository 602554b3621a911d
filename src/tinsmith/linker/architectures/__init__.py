"""What the linker knows of each architecture: `interface` says what that is, `registry` which."""
