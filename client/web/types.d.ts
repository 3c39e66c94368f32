// For tsc alone: the part of cockpit.js that the page uses, and what ledd sends.

interface CockpitError {
    message: string;
    name?: string;
    problem?: string | null;
}

interface CockpitBus {
    call(path: string, iface: string, method: string, args: unknown[],
         options: {type: string}): Promise<any[]>;
    subscribe(match: Record<string, string>,
              handler: (path: string, iface: string, signal: string, args: any[]) => void): void;
    addEventListener(event: "close", handler: () => void): void;
    close(): void;
}

interface CockpitProcess {
    then(onSuccess: (output: Uint8Array, message?: string) => void,
         onFailure: (error: CockpitError & {exit_status: number | null}) => void): void;
    input(data: Uint8Array): void;
}

declare const cockpit: {
    hidden: boolean;
    dbus(name: string, options: {bus: string}): CockpitBus;
    spawn(words: string[], options: object): CockpitProcess;
    addEventListener(event: "visibilitychange", handler: () => void): void;
};

// These follow protocol/org.ledd1.xml.

interface Layer {
    name: string;
    id: number;
    priority: number;
    owner: string;
    effect: string;
    offloaded: boolean;
    reason: string;
    hold: boolean;
    queued: boolean;
    "covered-by": string;
    "remaining-ms"?: number;
    dimmed?: number;
}

interface Manager {
    Version: string;
    Scenes: string[];
    Brightness: number;
    BoardFile: string;
    Simulated: boolean;
    Dims?: Layer[];
    /** When the properties were read, by performance.now(). */
    readAt: number;
}

interface Output {
    Name: string;
    Kind: "light" | "display";
    Width: number;
    Height: number;
    Color: boolean;
    Leds: number;
    Online: boolean;
    Brightness: number;
    Layers: Layer[];
    /** Has no members if the board file gives no default. */
    Default: Layer;
    CoveredBy: string;
    Moving: boolean;
    Derived: boolean;
    Chips: string[];
    /** Only a display has this. */
    Segments?: number;
    path: string;
    readAt: number;
    /** When ledd last announced something that may have changed the output's light. */
    changedAt: number;
}

interface Chip {
    Name: string;
    Type: string;
    Bus: string;
    Online: boolean;
    Advice: Record<string, string>;
    path: string;
}

interface Rule {
    name: string;
    when: string;
    value: string;
    holds: boolean;
    reason: string;
}

/** A reply of Observe. */
interface Frame {
    channels: number;
    values: Uint8Array;
}

/** Something to ask of ledd, and the words with which ledctl asks the same. */
interface Action {
    words: string[];
    /** Gives the id of the request, if there is one. */
    run(service: import("./bus.js").Service): Promise<number | undefined>;
}

/** The options that the page offers for every effect. An empty layer and 0 are ledd's defaults. */
interface Placement {
    layer: string;
    priority: number;
    timeoutMs: number;
}

type Perform = (action: Action) => Promise<void>;
