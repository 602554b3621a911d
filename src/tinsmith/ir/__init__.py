"""The intermediate representation: linear SSA over one opcode table."""
