// Draws an output as lamps, dots or segments. leds.css gives them their shape and their glow.
import {element} from "./dom.js";

/** The colour of an LED whose colour ledd does not know, as in `ledctl watch`. */
const AMBER = [255, 176, 0];
const LONGEST_ROW = 64;
const FOLDED_ROW = 50;
const MOST_ROUND_DOTS = 160;
const SMALLEST_RING = 3;
const LARGEST_RING = 120;

/** @typedef {{element: HTMLElement, paint: (frame: Frame) => void}} Drawing */

/**
 * A dot's colour at full strength, and its strength from 0 to 255.
 * @param {Frame} frame
 * @param {number} dot
 */
function rgba({channels, values}, dot) {
    if (channels === 1)
        return [...AMBER, values[dot]];

    const rgb = [...values.subarray(3 * dot, 3 * dot + 3)];
    const level = Math.max(...rgb);
    return [...rgb.map(value => Math.round(255 * value / (level || 1))), level];
}

/**
 * @param {HTMLElement} target
 * @param {Record<string, string | number>} variables
 */
function setVariables(target, variables) {
    for (const [name, value] of Object.entries(variables))
        target.style.setProperty(`--${name}`, String(value));
}

/**
 * @param {number} count one for a light, and more for a ring, which runs clockwise from the top
 * @returns {Drawing}
 */
function drawLamps(count) {
    const lamps = Array.from({length: count}, () => element("span", {class: "lamp"}));
    const holder = element("span", {class: count > 1 ? "ring" : "single"}, ...lamps);

    setVariables(holder, {count});
    lamps.forEach((lamp, index) => setVariables(lamp, {index}));
    return {
        element: holder,
        paint: frame => lamps.forEach((lamp, index) => {
            const [red, green, blue, level] = rgba(frame, index);
            setVariables(lamp, {rgb: `${red} ${green} ${blue}`, level: level / 255});
        }),
    };
}

/**
 * Each dot is one pixel of a canvas, which the browser enlarges. A long strip is folded into rows.
 * @param {Output} output
 * @returns {Drawing}
 */
function drawDots({Width, Height}) {
    const count = Width * Height;
    const columns = Height === 1 && Width > LONGEST_ROW ? FOLDED_ROW : Width;
    const rows = Math.ceil(count / columns);
    const size = {width: String(columns), height: String(rows)};
    const [glow, dots, cores] = ["glow", "dots", "cores"].map(
        name => element("canvas", {class: name, ...size}));
    const holder = element("span", {class: "matrix"}, glow, dots, cores);

    holder.classList.toggle("dense", Math.max(columns, rows) > MOST_ROUND_DOTS);
    setVariables(holder, {columns, rows, "last-row": count - (rows - 1) * columns});
    return {
        element: holder,
        paint(frame) {
            const image = new ImageData(columns, rows);
            for (let dot = 0; dot < count; dot++)
                image.data.set(rgba(frame, dot), 4 * dot);
            for (const canvas of [glow, dots, cores]) {
                const context = canvas.getContext("2d", {willReadFrequently: true});
                if (context)
                    context.putImageData(image, 0, 0);
            }
        },
    };
}

// SVG paths in the order of a digit's channels, on a digit that spans (0, 0) to (20, 40).
const RIM = ["M3 0h14", "M20 3v14", "M20 23v14", "M3 40h14", "M0 23v14", "M0 3v14"];
const MIDDLE = ["M3 20h14"];
const STAR = ["M3 20h5", "M12 20h5", "M3.5 4.5l3.5 11", "M10 4v13", "M16.5 4.5l-3.5 11",
              "M7 24.5l-3.5 11", "M10 23v13", "M13 24.5l3.5 11"];
const POINT = "M26 40h0";
const COLON = "M26.5 12h0m0 16h0";
const DIGIT_PITCH = 33;

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function svgElement(tag, attributes) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes))
        made.setAttribute(name, value);
    return made;
}

/**
 * @param {Output} output
 * @returns {Drawing}
 */
function drawDigits({Width, Segments}) {
    const shapes = [...RIM, ...Segments === 7 ? MIDDLE : STAR, POINT, COLON];
    const [unlit, lit] = ["unlit", "lit"].map(name => svgElement(
        "svg", {class: name, viewBox: `-7 -4 ${Width * DIGIT_PITCH + 4} 48`}));
    const holder = element("span", {class: `digits of-${Segments}`}, unlit, lit);

    for (let digit = 0; digit < Width; digit++) {
        const transform = `translate(${digit * DIGIT_PITCH}) skewX(-5)`;
        for (const d of shapes) {
            // Few boards have a colon, so it shows only when lit.
            if (d !== COLON)
                unlit.append(svgElement("path", {d, transform}));
            lit.append(svgElement("path", {d, transform, opacity: "0"}));
        }
    }
    setVariables(holder, {columns: Width});
    return {
        element: holder,
        paint: ({values}) => [...lit.children].forEach(
            (segment, index) => segment.setAttribute("opacity", String(values[index] / 255))),
    };
}

/** @param {Output} output */
export function mayBeRing({Height, Width, Segments}) {
    return Height === 1 && !Segments && Width >= SMALLEST_RING && Width <= LARGEST_RING;
}

/**
 * ledd knows a ring only as a row of dots. So the name decides, until the user has said otherwise.
 * @param {Output} output
 */
export function isRing(output) {
    const said = localStorage.getItem(`ledd:ring:${output.Name}`);
    return mayBeRing(output) && (said ? said === "true" : /(^|[-_])ring/.test(output.Name));
}

/**
 * @param {Output} output
 * @param {boolean} ring
 */
export function setRing(output, ring) {
    localStorage.setItem(`ledd:ring:${output.Name}`, String(ring));
}

/** @param {Output} output */
export function draw(output) {
    if (output.Kind === "light" || isRing(output))
        return drawLamps(output.Width);
    return output.Segments ? drawDigits(output) : drawDots(output);
}
