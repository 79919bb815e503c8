// Names that generated C cannot give to a function or a macro.

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** The keywords of C, and the names that generated functions give to their parameters. */
const KEYWORDS = words(`
  alignas alignof asm auto bool break case char const constexpr continue default defined do double else enum extern
  false float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert
  struct switch thread_local true typedef typeof union unsigned void volatile while
  linux unix main NULL smDesc prDesc smData prData`);

/** What the smoke test's headers declare, and the functions that compilers know without a header. */
const LIBRARY = words(`
  BUFSIZ EOF EXIT_FAILURE EXIT_SUCCESS FILE RAND_MAX SEEK_CUR SEEK_END SEEK_SET size_t stderr stdin stdout uint ulong
  clearerr fclose feof ferror fflush fgetc fgets fopen fprintf fputc fputs fread fscanf fseek ftell fwrite getc getchar
  getline gets perror printf putc putchar puts remove rename rewind scanf snprintf sprintf sscanf tmpfile
  abort abs alloca atexit atof atoi atol bsearch calloc div exit free getenv initstate labs malloc qsort rand random
  realloc select setstate srand strtod strtol system
  acos asin atan ceil cos exp fabs finite floor fork gamma index isalpha isdigit isspace j0 j1 log memcmp memcpy memset
  nan pow remainder round sin sqrt strcat strcmp strcpy strlen tan tolower toupper trunc y0 y1
  smSuccess prSuccess`);

const STANDARD_HEADERS = words(`
  assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic
  stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype`);

export const isKeyword = (name: string): boolean => KEYWORDS.has(name) || /^_[A-Z_]/.test(name);

export const isFwProfileName = (name: string): boolean => /^(Fw(Sm|Pr)[A-Z]|FW_(SM|PR|TR)_)/.test(name);

export const isReserved = (name: string): boolean => isKeyword(name) || LIBRARY.has(name) || isFwProfileName(name);

/** Whether an `#include` line names a header of C itself, which cannot declare an action or a guard. */
export const isStandardInclude = (line: string): boolean =>
  STANDARD_HEADERS.has(/[<"](\w+)\.h[>"]/.exec(line)?.[1] ?? '');
