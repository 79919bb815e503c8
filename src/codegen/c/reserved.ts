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
  BIG_ENDIAN BUFSIZ BYTE_ORDER EOF EXIT_FAILURE EXIT_SUCCESS FD_CLR FD_ISSET FD_SET FD_ZERO FILE FILENAME_MAX FOPEN_MAX
  LITTLE_ENDIAN RAND_MAX SEEK_CUR SEEK_END SEEK_SET TMP_MAX WCONTINUED WEXITED WNOHANG WNOWAIT WSTOPPED WUNTRACED
  fd_mask fd_set offsetof size_t stderr stdin stdout u_char u_int u_long u_short uint ulong ushort va_list
  clearerr dprintf fclose fdopen feof ferror fflush fgetc fgetpos fgets fileno fopen fprintf fputc fputs fread freopen
  fscanf fseek fsetpos ftell fwrite getc getchar getdelim getline gets gettext getw pclose perror popen printf putc
  putchar puts putw remove rename rewind scanf setbuf setbuffer setvbuf snprintf sprintf sscanf tmpfile tmpnam ungetc
  abort abs aligned_alloc alloca at_quick_exit atexit atof atoi atol atoll bsearch calloc clearenv div exit free getenv
  initstate labs ldiv llabs malloc mkstemp mktemp on_exit pselect putenv qsort quick_exit rand random realloc realpath
  select setenv setstate srand srandom strtod strtol strtoul system unsetenv valloc
  bcmp bcopy bzero execl execv ffs fork index isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint
  ispunct isspace isupper isxdigit memchr memcmp memcpy memmove memset rindex strcat strchr strcmp strcpy strdup
  strftime strlen strncat strncmp strncpy strrchr strstr toascii tolower toupper`);

/** Each also comes with `f` and `l` after it. */
const MATHS = words(`
  acos acosh asin asinh atan atan2 atanh cabs carg cbrt ceil clog conj copysign cos cosh erf erfc exp exp10 exp2 fabs
  fdim finite floor fma fmax fmin fmod frexp gamma hypot isinf isnan j0 j1 jn ldexp log log10 log2 logb modf nan pow
  remainder rint round scalb signbit significand sin sincos sinh sqrt tan tanh trunc y0 y1 yn`);

/** The FW Profile library's functions, macros, constants and types. Users' own names often begin as these do. */
const FW_PROFILE = [
  /^Fw(Sm|Pr)(Check(Rec)?|Create(Der)?|Embed|Execute|Init(Der)?|IsStarted|MakeTrans|Release(Der|Rec)?|Run|SetData|Start|Stop)$/,
  /^Fw(Sm|Pr)(Add(ActionNode|Choice|DecisionNode|Flow|State|Trans)|Get(Cur|Data|Emb|ErrCode|\w*ExecCnt)|Override)/,
  /^(FW_(SM|PR|TR)_|FW(SM|PR)_\w+_H_$|(Sm|Pr)Dummy)/,
  /^(sm|pr)(Success$|OutOfMemory$|(Config|Flow|Trans)Err$|EsmDefined$|NegOutTrans$|\w+IdInUse$)/,
  /^(sm|pr)(Ill|Illegal|NotDerived|Null|TooFew|TooMany|Undef|Undefined|Unreachable|WrongNOf)[A-Z]/,
  /^(Fw(Sm|Pr)|Sm|Pr|NodeType|StateType)\w*_t$/,
  /^((action|decision|stopped)Node|(choicePseudo|proper|stopped)State)$/,
];

const STANDARD_HEADERS = words(`
  assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic
  stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype`);

export const isKeyword = (name: string): boolean => KEYWORDS.has(name) || /^_[A-Z_]/.test(name);

export const isFwProfileName = (name: string): boolean => FW_PROFILE.some((each) => each.test(name));

/** Whether it is one of the library's own functions that can serve as it is, as an action or as a guard. */
export const isFwProfileCallback = (name: string, api: string, isGuard: boolean): boolean =>
  (isGuard ? ['IsStarted'] : ['Start', 'Stop', 'Execute', ...(api === 'FwPr' ? ['Run'] : [])]).some(
    (verb) => name === api + verb,
  );

export const isReserved = (name: string): boolean =>
  isKeyword(name) ||
  isFwProfileName(name) ||
  LIBRARY.has(name) ||
  MATHS.has(name) ||
  MATHS.has(name.replace(/[fl]$/, ''));

/** Whether an `#include` line names a header of C itself, which cannot declare an action or a guard. */
export const isStandardInclude = (line: string): boolean =>
  STANDARD_HEADERS.has(/[<"](\w+)\.h[>"]/.exec(line)?.[1] ?? '');
