#include "fit/doubts/aggregates.h"

#include "fit/doubts/advice.h"

#include <string.h>

/* Each list separates its names by bars. A * stands for any ending, and a # for a number and any
 * ending. They follow the World Bank, Eurostat, the OECD, the IMF, the UN and Our World in Data. */
static const char totals[] =
    "World|World (*|World total|World excl*|Global|Total|Total (*|Grand total|All countries|"
    "All states|All regions|All industries|All sectors|Total economy|Total industry|OWID_WRL|"
    "All firms|All others|Totals|Subtotal|Sub-total|Sum|Average|Mean|Insgesamt|Gesamt|Summe|Totale|"
    "Totaal|Totalt|Ensemble|Monde|Mundo|Welt";
static const char regions[] =
    "Africa|Asia|Europe|Oceania|Americas|North America|South America|Central America|"
    "Northern America|Africa (*|Asia (*|Europe (*|Oceania (*|Americas (*|North America (*|"
    "South America (*|Africa Eastern*|Africa Western*|Eastern Africa|Western Africa|"
    "Northern Africa|Middle Africa|Southern Africa|Eastern Asia|Western Asia|Southern Asia|"
    "Central Asia|South-Eastern Asia|Asia Pacific*|Eastern Europe|Western Europe|Northern Europe|"
    "Southern Europe|Arab World|Caribbean small*|Central Europe and*|East Asia*|Europe & *|"
    "Europe and *|Latin America*|Middle East*|South Asia|South Asia (*|Sub-Saharan*|"
    "Pacific island small*|Small states|Other small states|Euro area*|Eurozone|Euro zone|"
    "European Union*|European Economic Area*|EU#|EU-#|EA#|EA-#|EFTA|OECD*|Non-OECD*|G7|G-7|G20|"
    "G-20|BRICS|OPEC|ASEAN*|High income*|High-income*|Low income*|Low-income*|Middle income*|"
    "Middle-income*|Low & middle*|Lower middle*|Lower-middle*|Upper middle*|Upper-middle*|"
    "Least developed*|Less developed*|More developed*|Heavily indebted*|Fragile and conflict*|"
    "IBRD only|IDA & IBRD*|IDA total|IDA blend|IDA only|Early-demographic*|Late-demographic*|"
    "Pre-demographic*|Post-demographic*|Advanced economies|Emerging market*|Emerging and *|"
    "Major advanced*|Rest of the world|Rest of world|OWID_AFR|OWID_ASI|OWID_EUR|OWID_EUN|"
    "OWID_EU#|OWID_NAM|OWID_SAM|OWID_OCE|OWID_HIC|OWID_LIC|OWID_LMC|OWID_UMC";

/* These count only in capitals, and not among tickers. */
static const char total_codes[] = "WLD|1W";
static const char region_codes[] =
    "AFE|AFW|ARB|CEB|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|IDA|IDB|IDX|INX|LAC|LCN|"
    "LDC|LIC|LMC|LMY|LTE|MEA|MIC|MNA|NAC|OED|OSS|PRE|PSS|PST|SAS|SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA|"
    "TSS|UMC|EU|EA|1A|XC|XD|XM|XN|XO|XP|XT|XU|OE|ZG|ZJ|ZQ|Z4|Z7|8S";

/* Among companies, Total is also a name. */
static const char legal_forms[] = "SA|S.A.|SE|AG|PLC|Inc|Inc.|Corp|Corp.|Co|Ltd|Ltd.|NV|ASA|SpA";

/* A country is an aggregate among its own parts. */
static const char nations[] = "United States|United States of America|US|USA|U.S.|National";
static const char nations_parts[] = "Texas|TX";

static bool is_listed(const char *list, const char *id) {
    for (size_t length; *list; list += length + (list[length] == '|')) {
        char name[32];
        length = strcspn(list, "|");
        if ((*list | 0x20) != (*id | 0x20))
            continue;
        char wild = list[length - 1];
        size_t fixed = length - (wild == '*' || wild == '#');
        snprintf(name, sizeof name, "%.*s", (int)fixed, list);
        if (fixed == length ? text_same(id, name)
                            : text_starts(id, name) && (wild == '*' || text_is_digit(id[fixed])))
            return true;
    }
    return false;
}

static size_t capitals(const char *id) {
    size_t length = strspn(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");
    return id[length] ? 0 : length;
}

typedef struct {
    bool has_tickers, has_parts, has_firms;
} company;

typedef enum { SINGLE, REGION, TOTAL } breadth;

static const char *last_word(const char *id) {
    const char *space = strrchr(id, ' ');
    return space ? space + 1 : "";
}

/* Such as Total Africa, of which: OECD, or Industry, total. */
static bool is_called_total(const char *id) {
    return is_listed("Total *|Total:*|Total,*|Total-*|Subtotal *|Sum of *|of which*", id) ||
           is_listed("total|(total)|totals|subtotal|average|(average)|insgesamt", last_word(id));
}

static breadth breadth_of(const char *id, company among) {
    bool coded = !among.has_tickers && capitals(id);
    if (is_listed(totals, id) || (coded && is_listed(total_codes, id)) ||
        (!capitals(id) && text_same(id, "All")) || (among.has_parts && is_listed(nations, id)) ||
        (!among.has_firms && is_called_total(id)))
        return TOTAL;
    return is_listed(regions, id) || (coded && is_listed(region_codes, id)) ? REGION : SINGLE;
}

/* Codes of countries have one length, and tickers do not. */
static company company_of(const char *const *ids, size_t count) {
    company among = {0};
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        among.has_parts |= is_listed(nations_parts, ids[i]);
        among.has_firms |= is_listed(legal_forms, last_word(ids[i]));
        if (among.has_tickers || !capitals(ids[i]) || breadth_of(ids[i], (company){0}))
            continue;
        among.has_tickers = length && length != capitals(ids[i]);
        length = capitals(ids[i]);
    }
    return among;
}

static void warn(const data_table *data, const data_column *units, const char *const *ids,
                 const breadth *breadths, breadth least, remarks *said) {
    name_list found = {0};
    text list = {0}, condition = {0};
    for (size_t code = 0; code < units->label_count; code++)
        if (breadths[code] >= least) {
            text_put(&list, found.count ? ", " : "");
            advice_text(&list, ids[code]);
            name_list_add(&found, ids[code]);
        }
    size_t row = 0;
    while (breadths[units->codes[row]] < least)
        row++;
    advice_column(&condition, units->name);
    text_print(&condition, found.count > 1 ? " not in (%s)" : " != %s", text_string(&list));
    REMARK(
        said, REMARK_WARNING,
        found.count > 1
            ? "The units %s (first on %s %zu) look like aggregates of others. To leave them out, "
              "use %s."
            : "The unit %s (first on %s %zu) looks like an aggregate of others. To leave it out, "
              "use %s.",
        found.words, data->row_word, (size_t)data->lines[row],
        advice_flag(&said->memory, "--where", &condition));
    text_free(&list);
}

void aggregates_examine(const data_table *data, const data_column *units, const bool *is_used,
                        remarks *said) {
    /* No table of countries, states or industries has more. */
    enum { MOST_UNITS = 20000 };
    const char *const *ids = units->titles ? units->titles : units->labels;
    size_t count = units->label_count, tally[TOTAL + 1] = {0};
    arena scratch = {0};
    breadth *breadths = count <= MOST_UNITS ? ARENA_NEW(&scratch, breadth, count) : NULL;
    company among = breadths ? company_of(ids, count) : (company){0};
    for (size_t code = 0; breadths && code < count; code++)
        tally[breadths[code] = !is_used || is_used[code] ? breadth_of(ids[code], among) : SINGLE]++;

    /* Where most units are regions, it is a panel of regions. */
    bool of_regions = tally[REGION] > tally[SINGLE];
    if (tally[TOTAL] || (tally[REGION] && !of_regions))
        warn(data, units, ids, breadths, of_regions ? TOTAL : REGION, said);
    said->memory.failed |= scratch.failed;
    arena_free(&scratch);
}
