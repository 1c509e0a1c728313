//! The front end's share of the message catalogue.

rpg_spec::catalogue! {
    UNREADABLE = 1000, Error, "unreadable source",
        "The file could not be read, or its bytes could not be decoded as text. The message says which flag settles an \
         encoding that cannot be detected.";
    NOT_A_SPECIFICATION = 1001, Error, "not a specification",
        "Column 6 of a fixed-form line holds its form type: H, F, E, L, I, C or O. An asterisk in column 7 makes a \
         comment, and a slash there starts /COPY, /EJECT, /SPACE or /TITLE. Free-form source belongs in an .rpf file.";
    FORM_ORDER = 1002, Error, "specification out of order",
        "Specifications stand in the order H, F, E, L, I, C, O, followed by any compile-time data. A program has one H \
         specification at most.";
    COPY_NOT_FOUND = 1003, Error, "copy member not found",
        "A /COPY member is looked for beside the source, then in each --lib folder, in any letter case, with or without \
         an extension.";
    COPY_NESTING = 1004, Error, "copy members nested too deeply",
        "A /COPY member may copy others, but not itself, and not more than 32 deep. A program may copy 10,000 members, of 200,000 \
         lines and 50 MiB in all.";
    RPG_IV = 1005, Error, "RPG IV source",
        "D and P specifications, /FREE blocks and extended factor 2 belong to RPG IV (ILE RPG), whose columns differ. \
         Only RPG II and RPG III are compiled.";
    DEVICE_NOT_RUN = 1006, Error, "device cannot be run",
        "Only batch programs are compiled. WORKSTN, KEYBORD, CRT, SPECIAL and telecommunications files need hardware or \
         system support that is not here. rf, rp and rpgfmt still take such programs.";
    EMBEDDED_SQL = 1007, Error, "embedded SQL",
        "Embedded SQL needs IBM's precompiler. Use file operations; with --db they work on SQLite tables.";
    UNSUPPORTED = 1008, Error, "feature not supported",
        "The entry is valid on some compiler, but this one does not implement it. The message names the feature.";
    OUTSIDE_DIALECT = 1009, Error, "not in this dialect",
        "--dialect narrows the language to one generation, and the entry belongs to a later one.";
    ENDLESS = 1010, Error, "program cannot end",
        "A program ends when its primary file runs out, LR or a halt indicator is turned on, or RETRN runs. This one has \
         no primary file and does none of the others, so its cycle would repeat for ever.";
    STORAGE_LIMIT = 1011, Error, "too much storage",
        "The fields, arrays and data structures of one program may take up to 256 MiB.";
    JOB_DECK = 1012, Note, "lines around the program set aside",
        "Job control statements, an export header or data stand before or after the program. Only the lines that the \
         message names are compiled.";
    FRAGMENT = 1013, Warning, "not a whole program",
        "The source has no primary file and never turns on LR, so it cannot be built or run. That is as it should be for \
         a /COPY member.";

    NOT_FIXED_FORM = 1020, Error, "not a fixed-form program",
        "Most of the file's lines are no specifications. rpgc takes a file as RPG/free only if its name ends in .rpf. \
         DDS is not compiled by itself, but read with the program that uses its file.";

    MISSING_ENTRY = 1100, Error, "missing entry", "The specification needs an entry in these columns.";
    INVALID_ENTRY = 1101, Error, "invalid entry",
        "These columns hold something that they cannot. The message lists what they may hold.";
    MISALIGNED = 1102, Error, "entry not in its columns",
        "Names and codes start in the first column of their entry, and numbers end in the last. rpgfmt moves entries \
         that are merely misaligned.";
    OUT_OF_RANGE = 1103, Error, "number out of range", "The number is outside the limits that the message gives.";
    INVALID_NAME = 1104, Error, "invalid name",
        "A name starts with a letter, $, # or @, and goes on with those, digits and underscores.";
    INVALID_INDICATOR = 1105, Error, "invalid indicator",
        "The indicators are 01-99, H1-H9, L0-L9, LR, MR, OA-OG, OV, U1-U8, 1P, KA-KN, KP-KY and RT. Each entry takes \
         only some of them: no calculation can set 1P, MR or L0.";
    INVALID_LITERAL = 1106, Error, "invalid literal",
        "A number has up to 30 digits, 9 of them decimals, and an optional leading sign. Text stands between \
         apostrophes, with any apostrophe inside it doubled. X'..' holds pairs of hexadecimal digits.";
    NOT_IN_CODE_PAGE = 1107, Error, "character not in the code page",
        "Programs hold their characters in an EBCDIC code page, 037 unless --code-page names another.";
    UNEXPECTED_ENTRY = 1108, Error, "entry must be blank",
        "The entry has no meaning on this line. It may belong to a neighbouring entry or to a line of its own.";
    IGNORED_ENTRY = 1109, Warning, "entry ignored", "The text has no effect on this line.";
    STRAY_LINE = 1110, Error, "line continues nothing",
        "A field, AND, OR, AN, continuation, PARM or KFLD line must follow the line that it belongs to.";
    DECIMAL_COMMA = 1111, Warning, "comma in a number",
        "A comma in a numeric literal is a decimal point, never a separator of thousands. Column 21 of the H \
         specification says that the program writes its decimals so.";

    UNDEFINED_NAME = 1200, Error, "undefined name",
        "A field is defined by an input or extension specification, by DDS, or by a length beside the result field of \
         any one calculation.";
    CONFLICTING_DEFINITION = 1201, Error, "conflicting definitions",
        "A field may be defined many times, but always with one type, length and number of decimals.";
    DUPLICATE_NAME = 1202, Error, "name defined twice",
        "Each file, record format, array, data structure, subfield, constant, tag, subroutine and list has a name of its \
         own.";
    UNDEFINED_FILE = 1203, Error, "undefined file",
        "A file needs an F specification, and a record format must be one of an externally described file.";
    UNDEFINED_LABEL = 1204, Error, "undefined label",
        "GOTO and CABxx name a TAG or ENDSR label, EXSR and CASxx a BEGSR, CALL a PLIST, and EXCPT an exception record.";
    WRONG_TYPE = 1205, Error, "operand of the wrong type",
        "Arithmetic takes numbers, string operations take characters, and a comparison takes two of a kind. A field is \
         numeric if it is defined with decimal positions, even zero.";
    WRONG_KIND = 1206, Error, "operand of the wrong kind",
        "The operation needs a single field, a whole array, a table or a data structure here, as the message says.";
    READ_ONLY = 1207, Error, "operand cannot be changed", "Literals, named constants and the date fields are read-only.";
    INDEX_RANGE = 1208, Error, "index out of range", "Array elements and occurrences are counted from 1.";
    WRONG_LENGTH = 1209, Error, "operand of the wrong length",
        "The operand's length must suit the key, array or operation that it is used with.";

    FILE_CONFLICT = 1300, Error, "file entries conflict",
        "A program has one primary file at most, each overflow indicator serves one printer, and a file's type, \
         designation, device and key must suit one another.";
    FILE_USE = 1301, Error, "file cannot be used so",
        "What may be done with a file follows from its F specification: its type says whether it is read, written or \
         updated, and its designation whether the cycle or the calculations read it.";
    NO_RECORDS = 1302, Error, "file has no input records",
        "A program-described file that the cycle reads needs at least one record line in the input specifications.";
    OUTSIDE_RECORD = 1303, Error, "position outside the record",
        "Fields, keys and record identification codes must lie within the record length, and subfields within their \
         data structure. An edited field is wider than its digits.";
    KEY_FIELDS = 1304, Error, "control or match fields disagree",
        "The fields of one control level must have one total length in every record type. Every record type with match \
         fields must have the same levels, of the same lengths, and their files one order. Binary fields and arrays \
         can be neither.";
    RECORD_SEQUENCE = 1305, Error, "record sequence numbers out of order",
        "Within a file, record types with numbers in their sequence entry stand in ascending order of those numbers.";
    INVALID_EDITING = 1306, Error, "invalid editing",
        "Only numbers are edited, by a code or by a word but not both, and not when they are packed or binary. A word \
         needs a blank or stop position for each digit.";
    TABLE_DATA = 1307, Error, "invalid compile-time data",
        "Entries start in column 1 and adjoin. Numeric ones hold digits, the last perhaps signed. Entries must be in \
         any order that the E specification declares.";
    TABLE_SIZE = 1308, Warning, "compile-time data does not match",
        "Each compile-time array or table takes one block of data, in the order of the E specifications. An array \
         without data is zero or blank, and data beyond an array's end is not loaded.";
    NO_KEY = 1309, Warning, "file has no key",
        "K in column 31 asks for access by key, but the DDS has no K line. The records are read in the order that they \
         were written, and CHAIN takes a record number.";

    UNKNOWN_OPERATION = 1400, Error, "unknown operation", "Columns 28-32 hold no operation of RPG II or RPG III.";
    CALC_ORDER = 1401, Error, "calculation out of place",
        "Detail calculations come first, then total calculations with a level, then subroutines between BEGSR and ENDSR.";
    UNBALANCED = 1402, Error, "unbalanced group",
        "Every IF, DO, SELEC and CAS group needs its END, and every BEGSR its ENDSR. ELSE belongs inside IF, WHxx and \
         OTHER inside SELEC, and ITER and LEAVE inside a loop.";
    JUMP_INTO_SUBROUTINE = 1403, Error, "branch into a subroutine",
        "A label inside a subroutine can be reached only from that subroutine.";
    RECURSION = 1404, Error, "recursive subroutine", "A subroutine may not run itself, directly or through others.";
    REMAINDER = 1405, Error, "MVR without its DIV",
        "MVR must directly follow a DIV that has no half-adjust and no whole array as its result.";
    RESULTING_INDICATORS = 1406, Error, "wrong resulting indicators",
        "Each operation sets indicators in certain positions only, and some have no effect without one.";
    UNORDERED_SEARCH = 1407, Warning, "search of an unordered array",
        "LOKUP finds the nearest higher or lower entry only if the entries are in order. Declare A or D in the sequence \
         entry of the E specification.";
}
