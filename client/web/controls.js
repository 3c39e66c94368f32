// The controls of the chosen output: colour, effects, text, picture and brightness.
import * as actions from "./actions.js";
import {brightnessSlider} from "./brightness.js";
import {duration} from "./command-line.js";
import {button, byId, element, oneAtATime, part} from "./dom.js";

const COLORS = {
    red: "#ff0000", orange: "#ffa500", yellow: "#ffff00", lime: "#00ff00", cyan: "#00ffff",
    blue: "#0000ff", magenta: "#ff00ff", white: "#ffffff",
};
const LEVELS = ["25%", "50%", "75%", "on"];
const TIMES_MS = [100, 250, 500, 1000, 2000, 5000, 10000];
const LIFETIMES_MS = [5000, 30000, 60000, 600000, 3600000];

/**
 * The effects that have a button. `field` is the control that goes with it, and `ms` is ledctl's
 * default.
 * @type {Record<string, {field?: string, ms?: number, forDisplays?: boolean}>}
 */
const EFFECTS = {
    set: {},
    fade: {field: "time", ms: 1000},
    blink: {field: "time", ms: 500},
    breathe: {field: "time", ms: 2000},
    pattern: {field: "steps"},
    rainbow: {field: "time", ms: 5000},
    chase: {field: "time", ms: 1000, forDisplays: true},
    bar: {field: "fill", forDisplays: true},
    clock: {field: "format", forDisplays: true},
};
const FIELDS = ["time", "steps", "fill", "format"];
const COLORLESS = ["pattern", "rainbow", "draw"];

/** @param {string} id */
function input(id) {
    return byId(id, HTMLInputElement);
}

/** @param {string} id */
function select(id) {
    return byId(id, HTMLSelectElement);
}

/** @param {number} ms */
function timeOption(ms) {
    return element("option", {value: String(ms)}, duration(ms));
}

/**
 * @param {string} id of a group of buttons
 * @param {string} value of the button to mark
 */
function markPressed(id, value) {
    for (const each of part(id).querySelectorAll("button"))
        each.setAttribute("aria-pressed", String(each.value === value));
}

/** @returns {Placement} */
function placement() {
    const priority = input("priority");
    if (!priority.validity.valid)
        throw new Error(`Priority: ${priority.validationMessage}`);
    return {
        layer: input("layer").value,
        priority: priority.valueAsNumber || 0,
        timeoutMs: Number(select("lifetime").value),
    };
}

export class Controls {
    /**
     * @param {Perform} perform
     * @param {(message: string) => void} refuse
     */
    constructor(perform, refuse) {
        this.perform = perform;
        this.refuse = refuse;
        /** @type {Output | undefined} */
        this.output = undefined;
        /** The effect that was used last, which a change of colour or time sends again. */
        this.verb = "set";
        this.color = "orange";
        /** In place of the colour, for an output that has none. */
        this.level = "on";
        this.showBrightness = brightnessSlider(
            "brightness", percent => this.send(output => actions.brightness(output, percent)));
        this.setUpColors();
        this.setUpEffects();
        this.setUpPicture();
    }

    setUpColors() {
        const picker = input("color");
        const pick = oneAtATime(() => this.useColor(picker.value));

        for (const [name, hex] of Object.entries(COLORS)) {
            const swatch = button("", name, true, () => {
                picker.value = hex;
                this.useColor(name);
            });
            Object.assign(swatch, {value: name, title: name, className: "swatch"});
            swatch.style.backgroundColor = hex;
            picker.before(swatch);
        }
        part("levels").append(...LEVELS.map(level => Object.assign(
            button(level, level, true, () => this.useColor(level)), {value: level})));
        this.onDrag(picker, pick);
        part("off").onclick = () => this.sendEffect("set", "off");
    }

    setUpEffects() {
        for (const [verb, {ms, forDisplays}] of Object.entries(EFFECTS)) {
            const title = verb[0].toUpperCase() + verb.slice(1);
            const made = button(title, title, true, () => {
                if (ms && verb !== this.verb)
                    select("time").value = String(ms);
                this.use(verb);
            });
            made.value = verb;
            made.classList.toggle("for-displays", Boolean(forDisplays));
            part("effects").append(made);
        }
        select("time").append(...TIMES_MS.map(timeOption));
        select("lifetime").append(...LIFETIMES_MS.map(timeOption));
        for (const id of ["time", "steps", "format"])
            part(id).onchange = () => this.use(this.verb);
        this.onDrag(input("fill"), oneAtATime(() => this.use("bar")));

        part("text-form").onsubmit = event => {
            event.preventDefault();
            this.use("text");
        };
        part("scroll").onclick = () => this.use("scroll");
    }

    /**
     * A request with a lifetime gets a layer of its own, so then only the end of a drag is sent.
     * @param {HTMLInputElement} control
     * @param {() => void} send
     */
    onDrag(control, send) {
        const lasting = () => select("lifetime").value === "0";
        control.oninput = () => lasting() && send();
        control.onchange = () => lasting() || send();
    }

    setUpPicture() {
        const zone = part("drop"), chooser = input("file");
        /** @type {File | undefined} */
        let latest;

        /** @param {File | undefined} file */
        const drawFile = file => {
            if (!file || chooser.matches(":disabled"))
                return;
            latest = file;
            this.setVerb("draw");

            const switches = ["invert", "dither"].filter(id => input(id).checked);
            this.send(output =>
                actions.picture(output, file, switches.map(id => `--${id}`), placement()));
        };

        chooser.onchange = () => {
            drawFile(chooser.files ? chooser.files[0] : undefined);
            chooser.value = "";
        };
        for (const id of ["invert", "dither"])
            input(id).onchange = () => this.verb === "draw" && drawFile(latest);
        zone.ondragover = () => zone.classList.add("target");
        zone.ondragleave = () => zone.classList.remove("target");
        zone.ondrop = ({dataTransfer}) => {
            zone.classList.remove("target");
            drawFile(dataTransfer ? dataTransfer.files[0] : undefined);
        };
        // Allows the drop, and keeps the browser from opening a file that misses the zone.
        document.ondragover = document.ondrop = event => {
            if (event.dataTransfer && event.dataTransfer.types.includes("Files"))
                event.preventDefault();
        };
    }

    /** @param {Output | undefined} output */
    choose(output) {
        this.output = output;
        if (!output)
            return;
        part("chosen").classList.toggle("is-light", output.Kind === "light");
        part("picture").hidden = output.Kind === "light" || Boolean(output.Segments);
        part("colors").hidden = !output.Color;
        part("levels").hidden = output.Color;
        part("color-heading").textContent = output.Color ? "Colour" : "Level";
        this.setVerb("set");
    }

    /** @param {string} verb */
    setVerb(verb) {
        this.verb = verb;
        markPressed("effects", verb);
        markPressed("colors", this.color);
        markPressed("levels", this.level);
        for (const id of FIELDS)
            part(`${id}-field`).hidden = !(verb in EFFECTS) || EFFECTS[verb].field !== id;
    }

    /** @param {string} color */
    useColor(color) {
        this[this.output && this.output.Color ? "color" : "level"] = color;
        return this.use(COLORLESS.includes(this.verb) ? "set" : this.verb);
    }

    /** @param {string} verb */
    use(verb) {
        this.setVerb(verb);
        return this.sendEffect(verb, this.output && this.output.Color ? this.color : this.level);
    }

    /**
     * @param {string} verb
     * @param {string} color
     */
    sendEffect(verb, color) {
        const settings = {
            color,
            ms: Number(select("time").value),
            fill: input("fill").valueAsNumber,
            steps: input("steps").value,
            format: input("format").value,
            text: input("text").value,
        };
        return this.send(output => actions.effect(verb, output, settings, placement()));
    }

    /** @param {(output: Output) => Action} makeAction throws if a control has a wrong value */
    async send(makeAction) {
        try {
            if (this.output)
                await this.perform(makeAction(this.output));
        } catch (error) {
            this.refuse(/** @type {Error} */ (error).message);
        }
    }
}
