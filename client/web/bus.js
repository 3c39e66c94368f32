// Reaches a service on the system bus through Cockpit, for as long as the service runs.

const BUS = "org.freedesktop.DBus";
const PROPERTIES = "org.freedesktop.DBus.Properties";

/**
 * Takes a reply's values out of the {t: type, v: value} in which Cockpit wraps each variant.
 * @param {any} value
 * @returns {any}
 */
function unwrap(value) {
    if (Array.isArray(value))
        return value.map(unwrap);
    if (typeof value !== "object" || value === null)
        return value;
    if (typeof value.t === "string" && "v" in value)
        return unwrap(value.v);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unwrap(item)]));
}

/** One run of a service. Calls go to its unique name, so that none of them starts the service. */
export class Service {
    /** @param {string} owner */
    constructor(owner) {
        this.owner = owner;
        this.client = cockpit.dbus(owner, {bus: "system"});
    }

    /**
     * @param {string} path
     * @param {string} member such as org.ledd1.Output.Set
     * @param {string} type the signature of the arguments
     * @param {unknown[]} args
     * @returns {Promise<any[]>}
     */
    async call(path, member, type = "", ...args) {
        const dot = member.lastIndexOf(".");
        const [iface, method] = [member.slice(0, dot), member.slice(dot + 1)];
        return unwrap(await this.client.call(path, iface, method, args, {type}));
    }

    /**
     * @param {string} path
     * @param {string} iface
     */
    async properties(path, iface) {
        return (await this.call(path, `${PROPERTIES}.GetAll`, "s", iface))[0];
    }

    /** @param {(path: string, names: string[]) => void} handler gets the changed properties */
    onChange(handler) {
        this.client.subscribe(
            {interface: PROPERTIES, member: "PropertiesChanged"},
            (path, _iface, _signal, [, changed, invalid]) =>
                handler(path, [...Object.keys(changed), ...invalid]));
    }
}

/**
 * Tells `onOwner` of each service that takes the name, and gives it null while there is none.
 * @param {string} name
 * @param {(service: Service | null) => void} onOwner
 * @param {() => void} [onLost] the connection to Cockpit or to the bus has ended
 */
export function follow(name, onOwner, onLost) {
    const bus = new Service(BUS);
    /** @type {Service | null | undefined} */
    let service;

    /** @param {string} owner */
    function setOwner(owner) {
        if (service)
            service.client.close();
        service = owner ? new Service(owner) : null;
        onOwner(service);
    }

    /** @param {string} owner */
    function setFirstOwner(owner) {
        if (service === undefined)
            setOwner(owner);
    }

    bus.client.subscribe({interface: BUS, member: "NameOwnerChanged", arg0: name},
                         (_path, _iface, _signal, [, , owner]) => setOwner(owner));
    bus.client.addEventListener("close", () => {
        setOwner("");
        if (onLost)
            onLost();
    });
    bus.call("/org/freedesktop/DBus", `${BUS}.GetNameOwner`, "s", name)
        .then(([owner]) => setFirstOwner(owner), () => setFirstOwner(""));
}
