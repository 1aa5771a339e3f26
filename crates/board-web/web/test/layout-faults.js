// Runs in a page, for the browser tests. It lists what overflows, is broken or is hard to read.

export function layoutFaults() {
  const faults = new Set();
  const channels = (color) => [...color.match(/[\d.]+/g).map(Number), 1].slice(0, 4);
  const over = ([r, g, b, alpha], below) => [
    ...[r, g, b].map((value, index) => value * alpha + below[index] * (1 - alpha)),
    1,
  ];
  const linear = (value) => (value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4);
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const ground = (element) =>
    element
      ? over(channels(getComputedStyle(element).backgroundColor), ground(element.parentElement))
      : [255, 255, 255, 1];
  const opacity = (element) =>
    element ? getComputedStyle(element).opacity * opacity(element.parentElement) : 1;

  function checkContrast(element, text) {
    const isDrawn = element instanceof SVGElement;
    const style = getComputedStyle(element);
    const ink = channels(isDrawn ? style.fill : style.color);
    ink[3] *= opacity(element);
    const shapes =
      element.closest(".badge")?.querySelectorAll("circle") ??
      document.querySelectorAll("[data-square^=a]");
    const grounds = isDrawn
      ? [...shapes].map((shape) => channels(getComputedStyle(shape).fill))
      : [ground(element)];
    for (const below of grounds) {
      const ratio = light(over(ink, below)) / light(below);
      if (Math.max(ratio, 1 / ratio) < 4.5) faults.add(`pale: ${text}`);
    }
  }

  function checkWords(node) {
    // A word that is wider than a phone has to be broken.
    for (const { 0: word, index } of node.data.matchAll(
      /(?<![\p{L}\d])[\p{L}\d]{2,24}(?![\p{L}\d])/gu,
    )) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      if (new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size > 1)
        faults.add(`broken: ${word}`);
    }
  }

  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const node = texts.currentNode;
    if (!node.data.trim() || !node.parentElement.checkVisibility()) continue;
    checkContrast(node.parentElement, node.data);
    checkWords(node);
  }
  for (const element of document.querySelectorAll(
    "html, main, header, .card, .side, .panel, .moves, .player, .controls, button",
  )) {
    if (element.scrollWidth > element.clientWidth + 1 && element.clientWidth > 0)
      faults.add(`overflows: ${element.outerHTML.slice(0, 80)}`);
  }
  return [...faults].slice(0, 10);
}
