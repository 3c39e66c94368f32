// Follows Cockpit's choice of a light or a dark style, or else the browser's.

export function followTheme() {
    const browserIsDark = matchMedia("(prefers-color-scheme: dark)");

    function apply() {
        const style = localStorage.getItem("shell:style") || "auto";
        const dark = style === "auto" ? browserIsDark.matches : style === "dark";
        document.documentElement.classList.toggle("dark", dark);
    }

    browserIsDark.addEventListener("change", apply);
    addEventListener("storage", apply);
    apply();
}
