// The tiles of all outputs, of which one is chosen, and the chosen one's picture and heading.
import {byId, element, part} from "./dom.js";
import {draw, isRing, mayBeRing, setRing} from "./leds.js";

/** A board with fewer outputs needs no search. */
const FEWEST_TO_SEARCH = 20;

/** @param {Output} output */
function summary({Online, Layers, Default, CoveredBy}) {
    const top = Layers.find(layer => !layer.queued) || Default;
    if (!Online)
        return "offline";
    if (top.effect && !top["covered-by"])
        return top.effect;
    return CoveredBy ? `used by ${CoveredBy}` : "off";
}

/** @param {Output} output */
function description({Kind, Derived, Width, Height, Segments, Color, Leds, Chips}) {
    const chips = `on ${Chips.join(", ")}`;
    if (Kind === "light") {
        return Derived ? `Group of ${Leds} LEDs ${chips}`
                       : `${Color ? "Colour light" : "Light"} ${chips}`;
    }
    if (Segments)
        return `${Width} digit${Width === 1 ? "" : "s"} of ${Segments} segments ${chips}`;
    return `${Width} × ${Height} dots${Color ? " in colour" : ""} ${chips}`;
}

/**
 * About how wide an output is drawn, in dots.
 * @param {Output} output
 */
function breadth(output) {
    const RING = 8, DIGIT = 3;
    return isRing(output) ? RING : output.Width * (output.Segments ? DIGIT : 1);
}

export class Outputs {
    /**
     * @param {import("./watcher.js").Watcher} watcher
     * @param {(output: Output | undefined) => void} onChoice
     */
    constructor(watcher, onChoice) {
        this.watcher = watcher;
        this.onChoice = onChoice;
        /** @type {Map<Output, HTMLElement>} */
        this.tiles = new Map();
        /** Outlives a restart of ledd. */
        this.chosenName = "";
        this.search = byId("search", HTMLInputElement);
        this.search.oninput = () => this.filter();
    }

    /** @param {Output[]} byName */
    load(byName) {
        // With the widest first, the small displays come to share a row.
        const outputs = [...byName].sort((a, b) => breadth(b) - breadth(a));

        this.tiles.forEach(tile => this.empty(tile.children[1]));
        this.tiles = new Map(outputs.map(output => [output, this.makeTile(output)]));
        for (const kind of ["display", "light"]) {
            part(`${kind}s`).replaceChildren(...[...this.tiles]
                .filter(([output]) => output.Kind === kind).map(([, tile]) => tile));
        }
        outputs.forEach(output => this.show(output));
        this.search.hidden = outputs.length < FEWEST_TO_SEARCH;
        this.filter();
        this.choose(outputs.find(output => output.Name === this.chosenName) ||
                    outputs.find(output => output.Kind === "display") || outputs[0]);
    }

    /** @param {Element} stage */
    empty(stage) {
        this.watcher.remove(stage);
        stage.replaceChildren();
    }

    /**
     * @param {Element} stage
     * @param {Output} output
     */
    fill(stage, output) {
        const drawing = draw(output);
        this.empty(stage);
        stage.append(drawing.element);
        this.watcher.add(stage, {output, paint: drawing.paint});
    }

    /** @param {Output} output */
    makeTile(output) {
        const radio = element("input", {type: "radio", name: "output", value: output.Name});
        const stage = element("span", {class: "stage", "aria-hidden": "true"});

        radio.onchange = () => this.choose(output);
        this.fill(stage, output);
        return element("label", {class: "tile", title: output.Name}, radio, stage,
                       element("span", {class: "name"}, output.Name),
                       element("span", {class: "summary"}));
    }

    /** @param {Output} output whose properties have changed */
    show(output) {
        const tile = this.tiles.get(output);
        if (!tile)
            return;
        tile.classList.toggle("offline", !output.Online);
        tile.children[3].textContent = summary(output);
    }

    filter() {
        const wanted = this.search.hidden ? "" : this.search.value.trim().toLowerCase();
        this.tiles.forEach((tile, output) => { tile.hidden = !output.Name.includes(wanted); });
        part("no-match").hidden = !wanted || [...this.tiles.values()].some(tile => !tile.hidden);
    }

    /** @param {Output | undefined} output */
    choose(output) {
        const tile = output && this.tiles.get(output);
        const ring = byId("as-ring", HTMLInputElement);

        this.empty(part("preview"));
        this.watcher.choose(output);
        this.onChoice(output);
        if (!output || !tile)
            return;

        this.chosenName = output.Name;
        /** @type {HTMLInputElement} */ (tile.children[0]).checked = true;
        this.fill(part("preview"), output);
        part("chosen-name").textContent = output.Name;
        part("chosen-description").textContent = description(output);
        part("ring-choice").hidden = !mayBeRing(output);
        ring.checked = isRing(output);
        ring.onchange = () => {
            setRing(output, ring.checked);
            this.fill(tile.children[1], output);
            this.fill(part("preview"), output);
        };
    }
}
