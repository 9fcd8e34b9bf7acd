// If the page's script fails, this one says so, and offers all that the browser has stored. It stands
// apart and asks little of the browser, so that it runs where the other cannot.

(function () {
  var stored = /** @type {Record<string, string>} */ ({});
  var banner = /** @type {HTMLElement} */ (document.getElementById("failed"));
  var box = /** @type {HTMLTextAreaElement} */ (document.getElementById("rescued"));

  function show() {
    // Times are stored as milliseconds from 1970, so each is given in UTC too.
    var lines = Object.keys(stored).map(function (key) {
      var text = stored[key].replace(/"ms":([\d.]+)/g, function (all, ms) {
        return all + ',"utc":"' + new Date(Number(ms)).toISOString() + '"';
      });
      return JSON.stringify(key) + ": " + text;
    });
    box.value = "{\n" + lines.join(",\n") + "\n}\n";
  }

  function readLocal() {
    Object.keys(localStorage).forEach(function (key) {
      if (key.indexOf("meridiana:") === 0) stored[key] = String(localStorage.getItem(key));
    });
  }

  function readDatabase() {
    var request = indexedDB.open("meridiana", 1);
    request.addEventListener("upgradeneeded", function () {
      request.result.createObjectStore("entries");
    });
    request.addEventListener("success", function () {
      var each = request.result.transaction("entries").objectStore("entries").openCursor();
      each.addEventListener("success", function () {
        if (!each.result) return show();
        var key = String(each.result.key);
        stored[key] = stored[key] || JSON.stringify(each.result.value);
        return each.result.continue();
      });
    });
  }

  function read() {
    [readLocal, show, readDatabase].forEach(function (step) {
      try {
        step();
      } catch (error) {
        box.title = String(error); // one store may be enough
      }
    });
  }

  function fail() {
    if (banner.hidden) read();
    banner.hidden = false;
  }

  addEventListener("error", fail);
  addEventListener("unhandledrejection", fail);
  banner.getElementsByTagName("button")[0].addEventListener("click", function () {
    read();
    var link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([box.value], { type: "text/plain" }));
    link.download = "meridiana-entries.txt";
    link.click();
  });
  banner.getElementsByTagName("button")[1].addEventListener("click", function () {
    banner.hidden = true;
  });
})();
