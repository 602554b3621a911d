"""A load stays in a loop that writes its place, however many other places the loop writes."""

import pytest

MANY = "for (int j = 0; j < n; j++) { %s last = j + 1; }"
ANYWHERE = "for (int j = 0; j < n; j++) wide[j] ^= j;"
PROGRAM = """
int printf(const char *, ...);
int wide[64], last, sum;
__attribute__((noinline)) void run(int n) {
    for (int i = 0; i < n; i++) { sum += last; %s }
}
int main(void) { run(3); printf("%%d", sum); }
"""


@pytest.mark.parametrize("loops", [MANY + ANYWHERE, ANYWHERE + MANY], ids=["first", "last"])
def test_an_inner_loop_writes_more_places_than_are_listed(cc, tmp_path, loops):
    source = tmp_path / "nest.c"
    source.write_text(PROGRAM % (loops % "".join(f"wide[{k}] += j;" for k in range(50))))
    assert cc.run("-O2", source) == "6"
