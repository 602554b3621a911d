/* String literals of every width. */
#include "check.h"
#include <uchar.h>
#include <wchar.h>

int main(void) {
    CHECK(sizeof "a\0b" == 4 && "a" "\x62" "c"[1] == 'b' && "\1234"[1] == '4');
    CHECK(!strcmp(u8"é€", "\xc3\xa9\xe2\x82\xac") && !strcmp("\u00e9", "é"));
    CHECK(!wcscmp(L"é" "€", L"\xe9\x20ac") && sizeof("a" L"b") == 3 * sizeof(wchar_t));

    char16_t pair[] = u"😀";
    char32_t single[4] = U"😀";
    CHECK(COUNT(pair) == 3 && pair[0] == 0xd83d && pair[1] == 0xde00);
    CHECK(single[0] == 0x1f600 && single[3] == 0);

    char exact[3] = "abc", braced[] = {"abc"}, rows[][3] = {"a", "bc", {'d'}};
    CHECK(!memcmp(exact, braced, 3) && sizeof braced == 4);
    CHECK(sizeof rows == 9 && !memcmp(rows, "a\0\0bc\0d\0", 9));
    CHECK(!strcmp(__func__, "main") && sizeof __func__ == 5);
}
