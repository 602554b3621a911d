"""What makes an Image an ELF executable: the dynamic loader's tables, and the file around them."""
