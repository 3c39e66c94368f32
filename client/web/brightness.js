// A slider that sets a brightness, and follows it when others set it.
import {byId, oneAtATime, part, percent} from "./dom.js";

/**
 * @param {string} id of the slider; ID-value shows the figure
 * @param {(percent: number) => Promise<void>} set
 * @returns {(level: number) => void} shows the level that ledd has
 */
export function brightnessSlider(id, set) {
    const slider = byId(id, HTMLInputElement);
    const send = oneAtATime(() => set(slider.valueAsNumber));
    /** ledd's echoes of earlier positions would pull the slider back while it is being moved. */
    const ECHO_MS = 500;
    let level = 1, echoTimer = 0;

    function show() {
        slider.valueAsNumber = Math.round(level * 100);
        part(`${id}-value`).textContent = percent(level);
    }

    slider.oninput = () => {
        part(`${id}-value`).textContent = `${slider.value}%`;
        clearTimeout(echoTimer);
        echoTimer = setTimeout(() => {
            echoTimer = 0;
            show();
        }, ECHO_MS);
        send();
    };
    return latest => {
        level = latest;
        if (!echoTimer)
            show();
    };
}
