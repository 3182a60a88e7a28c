// Shows the frame that the sliders select. The library computed every value when the page was built.
(root => {
  const { sliders, curves, frames, scale } = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const inputs = [...root.querySelectorAll("input[type=range]")];
  const paths = [...root.querySelectorAll("g[id*='-line-'] path")];
  const point = (x, y) => `${(scale[0] + scale[1] * x).toFixed(2)} ${(scale[2] + scale[3] * y).toFixed(2)}`;

  function show() {
    let index = 0;
    inputs.forEach((input, i) => {
      const label = sliders[i][input.valueAsNumber];
      input.setAttribute("aria-valuetext", label);
      input.nextElementSibling.textContent = label;
      index = index * sliders[i].length + input.valueAsNumber;
    });
    const [text, ...shown] = frames[index];
    paths.forEach((path, i) => {
      const [xs, ys] = curves[shown[i]] ?? [[], []];
      path.setAttribute("d", xs.map((x, j) => (j ? "L" : "M") + point(x, ys[j])).join(""));
    });
    root.querySelector(".om-readout").textContent = text;
  }

  root.addEventListener("input", show);
  show();
})
