/** Matches a name that ends as media files' names do. */
export const MEDIA_NAME: RegExp = new RegExp(
  "\\.(3g2|3gp|aac|ac3|aiff?|amr|ape|asf|au|avi|awb|caf|divx|dts|dv|eac3|f4v|flac|flv|ivf|m2[tv]|m2ts|m4[abv]|mk[av]|mov|" +
    "mp[234]|mpe?g|mts|mxf|nut|og[agmv]|opus|ps|qt|rm|rmvb|ts|tta|vob|w64|wav|webm|wm[av]|wv|y4m)$",
  "i",
);
