// What the page knows of ledd and its rules, kept current by their signals.
import {follow} from "./bus.js";

export const ROOT = "/org/ledd1";
const RETRY_MS = 2000;
const collator = new Intl.Collator("en", {numeric: true});

/** @typedef {import("./bus.js").Service} Service */

/** @param {Output} output */
function isPlainLight(output) {
    return output.Kind === "light" && !output.Derived;
}

/**
 * ledd does not say where a region or a display's lights lie, so this errs towards yes.
 * @param {Output} a
 * @param {Output} b
 */
function mayShareLeds(a, b) {
    return a === b ||
        !(isPlainLight(a) && isPlainLight(b)) && a.Chips.some(chip => b.Chips.includes(chip));
}

/**
 * ledd leaves access to the bus's policy, so only a call can tell. No request has the id 0.
 * @param {Service} service
 */
function mayChange(service) {
    return service.call(ROOT, "org.ledd1.Manager.Cancel", "u", 0).then(
        () => true, error => error.name !== "org.freedesktop.DBus.Error.AccessDenied");
}

/**
 * Sends these events:
 * - load: the state has changed, or the outputs and chips are new objects;
 * - change: the manager, a chip or the rules have new values;
 * - stale: the `changedAt` of some outputs has moved on. Reading them is left to whoever looks.
 */
export class Board extends EventTarget {
    constructor() {
        super();
        /** @type {"connecting" | "up" | "down" | "disconnected"} */
        this.state = "connecting";
        /** Why a ledd that is on the bus cannot be read. */
        this.problem = "";
        this.writable = false;
        /** @type {Service | null} */
        this.service = null;
        /** @type {Manager | null} */
        this.manager = null;
        /** @type {Output[]} */
        this.outputs = [];
        /** @type {Chip[]} */
        this.chips = [];
        /** @type {Service | null} */
        this.rulesService = null;
        /** @type {Rule[]} */
        this.rules = [];
        /** @type {Set<number>} The ids of the requests that this page made. */
        this.ownRequests = new Set();
        /** @type {[string, string[]][] | null} Signals that wait for a load to end. */
        this.backlog = null;
        /** @type {Set<Output>} */
        this.announced = new Set();
    }

    connect() {
        follow("org.ledd1", service => this.setService(service),
               () => this.setEmpty("disconnected"));
        follow("org.ledd1.Rules", service => this.setRulesService(service));
    }

    /** @param {"load" | "change" | "stale"} event */
    tell(event) {
        this.dispatchEvent(new Event(event));
    }

    /** @param {"down" | "disconnected"} state */
    setEmpty(state, problem = "") {
        Object.assign(this, {state, problem, manager: null, outputs: [], chips: [], backlog: null});
        this.tell("load");
    }

    /** @param {Service | null} service */
    setService(service) {
        this.service = service;
        this.ownRequests.clear();
        if (!service) {
            this.setEmpty("down");
            return;
        }
        service.onChange((path, names) => this.noteChange(service, path, names));
        this.load(service);
    }

    /** @param {Service} service */
    async load(service) {
        /** @type {[string, string[]][]} */
        const backlog = [];
        this.backlog = backlog;
        try {
            const [manager, [objects], writable] = await Promise.all([
                service.properties(ROOT, "org.ledd1.Manager"),
                service.call(ROOT, "org.freedesktop.DBus.ObjectManager.GetManagedObjects"),
                mayChange(service),
            ]);
            if (service !== this.service)
                return;
            Object.assign(this, {state: "up", writable, backlog: null});
            this.manager = {...manager, readAt: performance.now()};
            this.setObjects(objects);
        } catch (error) {
            if (service !== this.service)
                return;
            this.setEmpty("down", /** @type {CockpitError} */ (error).message);
            setTimeout(() => service === this.service && this.load(service), RETRY_MS);
            return;
        }
        this.tell("load");
        backlog.forEach(([path, names]) => this.noteChange(service, path, names));
    }

    /** @param {Record<string, Record<string, any>>} objects */
    setObjects(objects) {
        const readAt = performance.now();
        /** @param {string} iface */
        const having = iface => Object.entries(objects)
            .filter(([, interfaces]) => iface in interfaces)
            .map(([path, interfaces]) => ({
                ...interfaces[iface], ...interfaces["org.ledd1.Display"],
                path, readAt, changedAt: -Infinity,
            }))
            .sort((a, b) => collator.compare(a.Name, b.Name));

        this.outputs = having("org.ledd1.Output");
        this.chips = having("org.ledd1.Chip");
    }

    /**
     * @param {Service} service
     * @param {string} path
     * @param {string[]} names
     */
    noteChange(service, path, names) {
        if (this.backlog) {
            this.backlog.push([path, names]);
            return;
        }

        const output = this.outputs.find(each => each.path === path);
        const chip = this.chips.find(each => each.path === path);
        if (output) {
            this.noteOutputChange(output);
        } else if (chip) {
            this.read(service, chip, path, "org.ledd1.Chip");
            this.markChanged(each => each.Chips.includes(chip.Name));
        } else if (path === ROOT && names.includes("Scenes")) {
            // This is the last signal of a reload.
            this.load(service);
        } else if (path === ROOT && this.manager) {
            this.read(service, this.manager, path, "org.ledd1.Manager");
            this.markChanged(() => true);
        }
    }

    /**
     * A scene may change hundreds of outputs at once, so their signals are handled together.
     * @param {Output} output
     */
    noteOutputChange(output) {
        if (!this.announced.size) {
            setTimeout(() => {
                const announced = [...this.announced];
                this.announced.clear();
                this.markChanged(each => announced.some(other => mayShareLeds(each, other)));
            });
        }
        this.announced.add(output);
    }

    /** @param {(output: Output) => boolean} isAffected */
    markChanged(isAffected) {
        const now = performance.now();
        for (const output of this.outputs.filter(isAffected))
            output.changedAt = now;
        this.tell("stale");
    }

    /**
     * @param {Service} service
     * @param {Chip | Manager} object
     * @param {string} path
     * @param {string} iface
     */
    async read(service, object, path, iface) {
        // If the object or ledd has gone, a signal says so.
        const properties = await service.properties(path, iface).catch(() => ({}));
        Object.assign(object, properties, {readAt: performance.now()});
        this.tell("change");
    }

    /** @param {Service | null} service */
    setRulesService(service) {
        this.rulesService = service;
        if (service)
            service.onChange(() => this.readRules());
        this.readRules();
    }

    async readRules() {
        const service = this.rulesService;
        const properties = service &&
            await service.properties(`${ROOT}/rules`, "org.ledd1.Rules").catch(() => null);
        if (service !== this.rulesService)
            return;
        this.rules = properties ? properties.Rules : [];
        this.tell("change");
    }
}
