// Builds and updates elements. Every string becomes a text node or an attribute, never markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
    const found = document.getElementById(id);
    if (!(found instanceof type))
        throw new Error(`the page has no ${type.name} with the id ${id}`);
    return found;
}

/** @param {string} id */
export function part(id) {
    return byId(id, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string | false)[]} children of which false and "" are left out
 */
export function element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes))
        made.setAttribute(name, value);
    for (const child of children) {
        if (child)
            made.append(child);
    }
    return made;
}

/**
 * @param {string} text
 * @param {string} label names the action in full; `update` takes equal labels for equal actions
 * @param {boolean} enabled
 * @param {() => void} onClick
 */
export function button(text, label, enabled, onClick) {
    const made = element("button", {type: "button", "aria-label": label}, text);
    made.disabled = !enabled;
    made.onclick = onClick;
    return made;
}

/**
 * @param {string} text
 * @param {"" | "good" | "bad"} tone
 */
export function badge(text, tone = "") {
    return element("span", {class: `badge ${tone}`}, text);
}

/**
 * @param {Node} parent
 * @param {Node[]} children
 */
function patch(parent, children) {
    children.forEach((child, index) => {
        const old = parent.childNodes[index];
        if (!old)
            parent.appendChild(child);
        else if (old.cloneNode().isEqualNode(child.cloneNode()))
            patch(old, [...child.childNodes]);
        else
            old.replaceWith(child);
    });
    [...parent.childNodes].slice(children.length).forEach(old => old.remove());
}

/**
 * Gives `parent` these children. What is unchanged stays, so that a countdown disturbs neither a
 * click nor the focus. If the focused button goes, the keyboard goes on from `parent`.
 * @param {HTMLElement} parent
 * @param {Node[]} children
 */
export function update(parent, children) {
    const hadFocus = parent.contains(document.activeElement);
    patch(parent, children);
    if (hadFocus && !parent.contains(document.activeElement)) {
        parent.tabIndex = -1;
        parent.focus();
    }
}

/** @param {number} level from 0 to 1 */
export function percent(level) {
    return `${Math.round(level * 1000) / 10}%`;
}

/**
 * For controls that are dragged: runs `task` at once, or else once more when it has ended.
 * @param {() => Promise<void>} task
 */
export function oneAtATime(task) {
    let running = false, again = false;
    return async () => {
        again = true;
        if (running)
            return;
        for (running = true; again;) {
            again = false;
            await task();
        }
        running = false;
    };
}
