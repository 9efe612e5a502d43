// The exported HTML that fits an element's catalog and settings, if there is any.
import.meta.findDrawing = (src, query) => {
  const folder = import.meta.url.replace(/[^/]*([?#].*)?$/, "");
  const { lang, region, locale, ...settings } = Object.fromEntries(query);
  const found = import.meta.drawings.find(({ table, regions, attributes: { locale: drawnIn = "en", ...drawnFor } }) => {
    const sameLanguage = locale ? locale === drawnIn : lang.split("-")[0] === drawnIn;
    const sameSettings = Object.keys({ ...settings, ...drawnFor }).every((name) => settings[name] === drawnFor[name]);
    const sameRegion = !regions || regions.split(" ").includes(region.toUpperCase());
    return src === `${folder}${table}.json` && sameLanguage && sameSettings && sameRegion;
  });
  return found && folder + found.file;
};
