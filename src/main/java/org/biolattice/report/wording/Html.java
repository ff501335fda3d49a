package org.biolattice.report.wording;

import java.util.List;

/** A report as one HTML file that runs no script. */
public final class Html {
    private static final String PAGE = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>%1$s</title>
            <link rel="icon" href="data:,">
            <style>
              body { margin: 1.5rem auto; max-width: 72rem; padding: 0 1.5rem; background: #14171c; color: #e8eaed;
                     font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
              h1, h2, h3 { font-weight: 500; }
              h2 { font-size: 1.2rem; }
              h3 { font-size: 1rem; margin: 2rem 0 .25rem; }
              table { margin: 1.5rem 0; border-collapse: collapse; }
              th, td { padding: .35rem 2rem .35rem 0; border-bottom: 1px solid #39414b; text-align: left; }
              th { color: #9aa3ad; font-weight: 400; }
              img { max-width: 100%%; height: auto; }
              .notice { color: #ffd23f; }
              .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(19rem, 1fr)); gap: 1.5rem; }
            </style>
            <h1>%1$s</h1>
            %2$s
            </html>
            """;

    private Html() {}

    /** The title is text, and the parts are markup. */
    public static String page(String title, String... parts) {
        return PAGE.formatted(escaped(title), String.join("\n", parts));
    }

    public static String paragraph(String text) {
        return "<p>" + escaped(text) + "</p>";
    }

    public static String notice(String text) {
        return "<p class=\"notice\">" + escaped(Wording.sentence(text)) + "</p>";
    }

    /** Each row's first cell is its heading. */
    public static String table(List<List<String>> rows, boolean headed) {
        var html = new StringBuilder("<table>");
        for (int row = 0; row < rows.size(); row++) {
            html.append("<tr>");
            for (int column = 0; column < rows.get(row).size(); column++) {
                html.append("<%1$s>%2$s</%1$s>"
                        .formatted(
                                column == 0 || (headed && row == 0) ? "th" : "td",
                                escaped(rows.get(row).get(column))));
            }
            html.append("</tr>");
        }
        return html + "</table>";
    }

    public static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("'", "&#39;")
                .replace("\"", "&quot;");
    }
}
