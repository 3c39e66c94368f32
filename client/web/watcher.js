// Asks ledd for the frames of the outputs that are in sight, and for no more than it must.

const FRAME_MS = 33;
const CLOCK_FRAME_MS = 200;
/** ledd announces neither the end of a fade nor that a chip has taken over an effect. */
const RECHECK_MS = 1000;
/** A change may be announced before it is on the LEDs, so each gets a second look this late. */
const SETTLE_MS = 400;
/** With more outputs due than this, all but the chosen one take turns, and get fewer frames. */
const OUTPUTS_AT_ONCE = 16;

/**
 * When an output's properties must be read again, by performance.now().
 * @param {Output} output
 */
function readDue(output) {
    if (output.readAt <= output.changedAt)
        return output.readAt;
    if (output.readAt < output.changedAt + SETTLE_MS)
        return output.changedAt + SETTLE_MS;
    return output.Moving ? output.readAt + RECHECK_MS : Infinity;
}

/** @param {Output} output */
function frameInterval(output) {
    const {effect = "", reason, offloaded} = output.Layers[0] || output.Default;
    const onlyClock = effect.startsWith("clock") && !reason && !offloaded && !output.CoveredBy;
    return onlyClock ? CLOCK_FRAME_MS : FRAME_MS;
}

function pageIsHidden() {
    // Cockpit keeps a page loaded while it shows another.
    return document.hidden || cockpit.hidden;
}

/** @typedef {{output: Output, paint: (frame: Frame) => void}} View */

export class Watcher {
    /**
     * @param {import("./board.js").Board} board
     * @param {(output: Output) => void} onRead called when an output's properties are new
     */
    constructor(board, onRead) {
        this.board = board;
        this.onRead = onRead;
        /** @type {Output | undefined} Its properties are kept current even out of sight. */
        this.chosen = undefined;
        /** @type {Map<Element, View>} */
        this.views = new Map();
        /** @type {Set<View>} */
        this.inSight = new Set();
        /** @type {WeakMap<Output, number>} When the last frame was asked for. */
        this.framedAt = new WeakMap();
        this.timer = 0;
        this.busy = false;
        this.observer = new IntersectionObserver(entries => this.noteSight(entries));

        board.addEventListener("stale", () => this.schedule());
        document.addEventListener("visibilitychange", () => this.schedule());
        cockpit.addEventListener("visibilitychange", () => this.schedule());
    }

    /**
     * Has `view` painted while `element` is in sight.
     * @param {Element} element
     * @param {View} view
     */
    add(element, view) {
        this.views.set(element, view);
        this.observer.observe(element);
    }

    /** @param {Element} element */
    remove(element) {
        const view = this.views.get(element);
        if (view)
            this.inSight.delete(view);
        this.views.delete(element);
        this.observer.unobserve(element);
    }

    /** @param {Output | undefined} output */
    choose(output) {
        this.chosen = output;
        this.schedule();
    }

    /** @param {IntersectionObserverEntry[]} entries */
    noteSight(entries) {
        for (const {target, isIntersecting} of entries) {
            const view = this.views.get(target);
            if (view && isIntersecting) {
                this.inSight.add(view);
                this.framedAt.delete(view.output);
            } else if (view) {
                this.inSight.delete(view);
            }
        }
        this.schedule();
    }

    /** @param {Output} output */
    frameDue(output) {
        const framedAt = this.framedAt.get(output);
        if (framedAt === undefined)
            return 0;
        return output.Moving ? framedAt + frameInterval(output) : Infinity;
    }

    /** The outputs that will need a look, the most urgent first. */
    agenda() {
        const seen = new Set([...this.inSight].map(view => view.output));
        const looks = [...seen].map(output => (
            {output, due: Math.min(readDue(output), this.frameDue(output)), withFrame: true}));

        if (this.chosen && !seen.has(this.chosen))
            looks.push({output: this.chosen, due: readDue(this.chosen), withFrame: false});
        return looks.filter(look => look.due < Infinity).sort((a, b) => a.due - b.due);
    }

    schedule(earliest = 0) {
        clearTimeout(this.timer);
        const [first] = this.busy || pageIsHidden() ? [] : this.agenda();
        if (first) {
            this.timer = setTimeout(() => this.round(),
                                    Math.max(first.due, earliest) - performance.now());
        }
    }

    /** The next round waits for this one, so calls never pile up on a slow board or network. */
    async round() {
        const began = performance.now();
        // Those due within half a frame join in, so that all moving outputs share one beat.
        const horizon = began + FRAME_MS / 2;
        const looks = this.agenda().filter((look, place) =>
            look.due <= horizon && (place < OUTPUTS_AT_ONCE || look.output === this.chosen));

        this.busy = true;
        await Promise.allSettled(
            looks.map(({output, withFrame}) => this.look(output, withFrame, horizon)));
        this.busy = false;
        this.schedule(began + FRAME_MS);
    }

    /**
     * @param {Output} output
     * @param {boolean} withFrame
     * @param {number} horizon
     */
    async look(output, withFrame, horizon) {
        const {service} = this.board;
        const now = performance.now();
        const mustRead = readDue(output) <= horizon;

        if (withFrame)
            this.framedAt.set(output, now);
        if (mustRead)
            output.readAt = now;
        if (!service)
            return;
        // The frame comes second: once the properties say that nothing moves, it is the last.
        if (mustRead) {
            Object.assign(output, await service.properties(output.path, "org.ledd1.Output"));
            this.onRead(output);
        }
        if (!withFrame || pageIsHidden()) {
            this.framedAt.delete(output);
            return;
        }

        const [, , channels, base64] = await service.call(output.path, "org.ledd1.Output.Observe");
        const values = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
        for (const view of this.inSight) {
            if (view.output === output)
                view.paint({channels, values});
        }
    }
}
