// Writes ledctl's words so that neither a POSIX shell nor ledctl takes a text for anything else.

const PLAIN_WORD = /^[\w%+,./:@-][\w%+,./:@=-]*$/;
/** A terminal acts on these when they are pasted, or they reorder the line on the screen. */
const UNSEEN = /[^\P{Cc}\n]|\p{Bidi_Control}/gu;

/** @param {string} character */
function printed(character) {
    const bytes = [...new TextEncoder().encode(character)];
    return `"$(printf '${bytes.map(byte => `\\${byte.toString(8).padStart(3, "0")}`).join("")}')"`;
}

/** @param {string} word */
function quote(word) {
    if (PLAIN_WORD.test(word))
        return word;
    return `'${word.replace(/'/g, "'\\''").replace(UNSEEN, unseen => `'${printed(unseen)}'`)}'`;
}

/** @param {string[]} words */
export function commandLine(words) {
    return ["ledctl", ...words].map(quote).join(" ");
}

/**
 * @param {string} name
 * @param {string} value
 */
export function flag(name, value) {
    return value.startsWith("-") ? [`--${name}=${value}`] : [`--${name}`, value];
}

/**
 * The words after a command and its output. `--` stands before arguments that look like options.
 * @param {string[]} args
 * @param {string[]} flags
 */
export function argumentsAndFlags(args, flags) {
    return args.some(word => word.startsWith("-")) ? [...flags, "--", ...args]
                                                   : [...args, ...flags];
}

/**
 * For ledctl a lone dash is standard input, even after `--`. But it drops a terminal's escape
 * sequences from a text, so a dash with one after it is shown as a dash.
 * @param {string} text
 */
export function textWord(text) {
    return text === "-" ? "-\u001b[m" : text;
}

/** @param {string} name */
export function fileWord(name) {
    return name.startsWith("-") ? `./${name}` : name;
}

/** @param {number} ms */
export function duration(ms) {
    /** @type {[string, number][]} */
    const units = [["h", 3600000], ["min", 60000], ["s", 1000]];
    const [unit, length] = units.find(([, each]) => ms && ms % each === 0) || ["ms", 1];
    return `${ms / length}${unit}`;
}
