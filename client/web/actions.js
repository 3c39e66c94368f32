// Everything that the page can ask of ledd, each as a call and as ledctl's words for that call.
import {ROOT} from "./board.js";
import {argumentsAndFlags, duration, fileWord, flag, textWord} from "./command-line.js";

const LARGEST_FILE = 64 << 20;
const ACCEPTED_BUT_OFFLINE = 3;

/**
 * What the controls say. Each effect takes the part that it needs.
 * @typedef {{color: string, ms: number, fill: number, steps: string, format: string,
 *            text: string}} Settings
 */

/**
 * `tint` marks the effects that take their colour as an option.
 * @typedef {{member: string, type: string, args: unknown[], words: string[], tint?: boolean}} Call
 */

/**
 * @param {string[]} words
 * @param {string} path
 * @param {string} member
 * @param {string} type
 * @param {unknown[]} args
 * @returns {Action}
 */
function action(words, path, member, type = "", ...args) {
    return {
        words,
        run: async service => (await service.call(path, `org.ledd1.${member}`, type, ...args))[0],
    };
}

/**
 * A pasted text may hold control characters, which no font draws, and halves of a character.
 * @param {string} text
 */
function printable(text) {
    return text.replace(/\p{Cc}/gu, " ").replace(/\p{Cs}/gu, "\ufffd");
}

/**
 * @param {string} word
 * @returns {[string, number]}
 */
function parseStep(word) {
    const [, color, number, unit] = /^([^:]+):(?:0|(\d{1,6}|\d{1,6}\.\d{1,3}(?=s))(ms|s))$/
        .exec(word) || [];
    if (!color)
        throw new Error(`"${word}" is not a step; write it like red:500ms or blue:2s`);
    return [color, Math.round(Number(number || 0) * (unit === "s" ? 1000 : 1))];
}

/**
 * @param {string} member
 * @returns {(settings: Settings) => Call}
 */
function timed(member) {
    return ({color, ms}) => ({member, type: "su", args: [color, ms], words: [color, duration(ms)]});
}

/**
 * @param {string} member
 * @returns {(settings: Settings) => Call}
 */
function lettered(member) {
    return ({text}) => (
        {member, type: "s", args: [printable(text)], words: [textWord(printable(text))],
         tint: true});
}

/** @type {Record<string, (settings: Settings) => Call>} */
const EFFECTS = {
    set: ({color}) => ({member: "Output.Set", type: "s", args: [color], words: [color]}),
    fade: timed("Output.Fade"),
    blink: settings => ({
        ...timed("Output.Blink")(settings),
        type: "suu", args: [settings.color, settings.ms, settings.ms],
    }),
    breathe: timed("Output.Breathe"),
    pattern({steps}) {
        const words = printable(steps).trim().split(/\s+/);
        return {member: "Output.Pattern", type: "a(su)", args: [words.map(parseStep)], words};
    },
    rainbow: ({ms}) => ({member: "Output.Rainbow", type: "u", args: [ms], words: [duration(ms)]}),
    chase: timed("Display.Chase"),
    bar: ({fill, color}) => (
        {member: "Display.Bar", type: "ds", args: [fill / 100, color], words: [`${fill}%`, color]}),
    clock: ({format}) => (
        {member: "Display.Clock", type: "s", args: [printable(format)], words: [printable(format)],
         tint: true}),
    text: lettered("Display.Text"),
    scroll: lettered("Display.Scroll"),
};

/**
 * The options that differ from ledd's defaults, by their names on D-Bus and as flags.
 * @param {Placement} placement
 */
function optionsOf({layer, priority, timeoutMs}, level = "on") {
    const name = printable(layer);
    return [
        {given: level !== "on", key: "level", t: "s", v: level, flag: "color", word: level},
        {given: name, key: "layer", t: "s", v: name, flag: "layer", word: name},
        {given: priority, key: "priority", t: "i", v: priority, flag: "priority",
         word: String(priority)},
        {given: timeoutMs, key: "timeout-ms", t: "u", v: timeoutMs, flag: "for",
         word: duration(timeoutMs)},
    ].filter(option => option.given);
}

/**
 * @param {string} verb
 * @param {Output} output
 * @param {Settings} settings
 * @param {Placement} placement
 */
export function effect(verb, output, settings, placement) {
    const {member, type, args, words, tint} = EFFECTS[verb](settings);
    const options = optionsOf(placement, tint ? settings.color : "on");
    const flags = options.flatMap(option => flag(option.flag, option.word));

    return action([verb, output.Name, ...argumentsAndFlags(words, flags)],
                  output.path, member, `${type}a{sv}`, ...args,
                  Object.fromEntries(options.map(({key, t, v}) => [key, {t, v}])));
}

/**
 * @param {CockpitProcess} ledctl
 * @returns {Promise<{printed?: Uint8Array, message?: string}>}
 */
function ending(ledctl) {
    return new Promise(resolve => ledctl.then(
        (printed, message) => resolve({printed, message}),
        ({problem, exit_status: status, message}) => resolve(
            status === ACCEPTED_BUT_OFFLINE ? {} :
                {message: problem === "not-found" ? "ledctl is not installed" : message})));
}

/**
 * ledctl itself reads the picture, so that formats, scaling and messages are those of its line.
 * @param {Output} output
 * @param {File} file
 * @param {string[]} switches
 * @param {Placement} placement
 * @returns {Action}
 */
export function picture(output, file, switches, placement) {
    const options = optionsOf(placement);

    async function run() {
        if (file.size > LARGEST_FILE)
            throw new Error(`${file.name}: the file is past the limit of 64 MiB; scale it down`);

        const bytes = new Uint8Array(await file.arrayBuffer());
        const ledctl = cockpit.spawn(
            ["ledctl", "draw", output.Name, "-", "--json", ...switches,
             ...options.map(option => `--${option.flag}=${option.word}`)],
            // Without sbin, where the package ledmon has another ledctl.
            {binary: true, err: "message", environ: ["PATH=/usr/local/bin:/usr/bin"]});
        ledctl.input(bytes);

        const {printed, message} = await ending(ledctl);
        // On success too: ledctl warns of a black icon on a transparent ground.
        if (message) {
            throw new Error(message.replace(/^ledctl: (standard input)?/,
                                            (_, input) => input ? file.name : ""));
        }
        return printed && JSON.parse(new TextDecoder().decode(printed)).id;
    }

    return {
        words: ["draw", output.Name, fileWord(file.name), ...switches,
                ...options.flatMap(option => flag(option.flag, option.word))],
        run,
    };
}

/** @param {Layer} layer */
export function cancel({id}) {
    return action(["cancel", String(id)], ROOT, "Manager.Cancel", "u", id);
}

/**
 * @param {Output} output
 * @param {Layer} layer
 */
export function clear(output, layer) {
    // A request that waits for its turn may have the name of the layer that it will replace.
    if (layer.queued || !layer.name)
        return cancel(layer);

    const flags = layer.name === "default" ? [] : flag("layer", layer.name);
    return action(["clear", output.Name, ...flags], output.path, "Output.Clear", "s", layer.name);
}

/**
 * @param {Output | null} output or null for the whole board
 * @param {number} percent
 */
export function brightness(output, percent) {
    return action(["brightness", ...output ? [output.Name] : [], `${percent}%`],
                  output ? output.path : ROOT, `${output ? "Output" : "Manager"}.SetBrightness`,
                  "d", percent / 100);
}

/** @param {string} scene */
export function play(scene) {
    return action(["play", scene], ROOT, "Manager.Play", "sa{sv}", scene, {});
}

/** @param {string} scene */
export function stop(scene) {
    return action(["stop", scene], ROOT, "Manager.Stop", "s", scene);
}

/** @param {Chip} chip */
export function reset(chip) {
    return action(["chip", chip.Name, "--reset"], chip.path, "Chip.Reset");
}
