/* Options of a command line. As in glibc, they may come after operands, which end up last. */
#include "guest.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *optarg;
int optind = 1;
int opterr = 1;
int optopt = '?';

/* What an operand does. The first of the letters may choose. */
enum { IS_PASSED_OVER, ENDS_OPTIONS = '+', IS_RETURNED = '-' };
enum { OPERAND = 1 }; /* as an option */

typedef struct {
    int count;
    char **words;
    const char *letters;
    const struct option *names;
    int *index;
} Line;

static char *rest; /* of a word that has several letters */
static int first_operand, operands_end; /* those that were passed over */

/* A colon before the letters asks for silence, and for the mistake's own `mark`. */
static int complain(Line *line, int option, int mark, const char *pattern, ...) {
    optopt = option;
    if (*line->letters == ':')
        return mark;
    if (opterr) {
        va_list arguments;
        va_start(arguments, pattern);
        fprintf(stderr, "%s: ", *line->words);
        vfprintf(stderr, pattern, arguments);
        fputc('\n', stderr);
    }
    return '?';
}

static int take_letter(Line *line) {
    char letter = *rest++, *found = letter == ':' ? 0 : strchr(line->letters, letter);
    _Bool takes_value = found && found[1] == ':';
    if (takes_value && *rest)
        optarg = rest;
    if (takes_value || !*rest) {
        rest = 0;
        optind++;
    }
    if (!found)
        return complain(line, letter, '?', "invalid option -- '%c'", letter);
    if (takes_value && !optarg && found[2] != ':') {
        if (optind >= line->count)
            return complain(line, letter, ':', "option requires an argument -- '%c'", letter);
        optarg = line->words[optind++];
    }
    return letter;
}

static _Bool mean_the_same(const struct option *a, const struct option *b) {
    return a->has_arg == b->has_arg && a->flag == b->flag && a->val == b->val;
}

/* A name may be cut short, if that leaves one meaning. */
static int take_name(Line *line) {
    char *word = line->words[optind++], *name = word + 2;
    size_t length = strcspn(name, "=");
    const struct option *found = 0;
    _Bool is_ambiguous = 0;
    for (const struct option *each = line->names; each->name; each++) {
        if (strncmp(each->name, name, length))
            continue;
        if (!each->name[length]) {
            found = each;
            is_ambiguous = 0;
            break;
        }
        is_ambiguous |= found && !mean_the_same(found, each);
        found = found ? found : each;
    }
    if (!found)
        return complain(line, 0, '?', "unrecognized option '%s'", word);
    if (is_ambiguous)
        return complain(line, 0, '?', "option '%s' is ambiguous", word);
    int value = found->val;
    if (name[length]) {
        if (found->has_arg == no_argument)
            return complain(line, value, '?', "option '--%s' doesn't allow an argument",
                            found->name);
        optarg = name + length + 1;
    } else if (found->has_arg == required_argument) {
        if (optind >= line->count)
            return complain(line, value, ':', "option '--%s' requires an argument", found->name);
        optarg = line->words[optind++];
    }
    if (line->index)
        *line->index = found - line->names;
    if (!found->flag)
        return value;
    *found->flag = value;
    return 0;
}

/* Moves the operands that were passed over behind the options that have been taken since. */
static void move_operands(char **words) {
    for (; operands_end < optind; first_operand++, operands_end++) {
        char *option = words[operands_end];
        memmove(words + first_operand + 1, words + first_operand,
                (operands_end - first_operand) * sizeof *words);
        words[first_operand] = option;
    }
}

static _Bool is_operand(const char *word) { return *word != '-' || !word[1]; }

static int take_option(Line *line, int order) {
    if (*line->letters == ENDS_OPTIONS || *line->letters == IS_RETURNED)
        order = *line->letters++;
    else if (getenv("POSIXLY_CORRECT"))
        order = ENDS_OPTIONS;
    if (!optind || optind < operands_end) { /* the program starts again */
        optind = optind ? optind : 1;
        first_operand = operands_end = optind;
        rest = 0;
    }
    optarg = 0;
    if (rest)
        return take_letter(line);
    move_operands(line->words);
    while (order == IS_PASSED_OVER && optind < line->count && is_operand(line->words[optind]))
        operands_end = ++optind;
    char *word = optind < line->count ? line->words[optind] : 0;
    if (!word || !strcmp(word, "--")) {
        optind += word != 0;
        move_operands(line->words);
        optind = operands_end = first_operand;
        return -1;
    }
    if (is_operand(word)) {
        if (order == ENDS_OPTIONS)
            return -1;
        optarg = line->words[optind++];
        return OPERAND;
    }
    if (line->names && word[1] == '-')
        return take_name(line);
    rest = word + 1;
    return take_letter(line);
}

int getopt(int count, char *const words[], const char *letters) {
    return take_option(&(Line){count, (char **)words, letters}, IS_PASSED_OVER);
}

int __posix_getopt(int count, char *const words[], const char *letters) {
    return take_option(&(Line){count, (char **)words, letters}, ENDS_OPTIONS);
}

int getopt_long(int count, char *const words[], const char *letters, const struct option *names,
                int *index) {
    return take_option(&(Line){count, (char **)words, letters, names, index}, IS_PASSED_OVER);
}
