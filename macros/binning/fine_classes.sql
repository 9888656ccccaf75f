{# The fine classes of every usable feature in one segment, as definitions. #}
{% macro _fine_definitions(segment, features, feature_list, fine_edges, categories) %}
    {% set columns = creditmart._columns(features) %}
    {% set in_segment = 'segment = ' ~ creditmart.text(segment) %}
    {% set edges = creditmart._group(creditmart._read(
        'select feature, edge from ' ~ fine_edges ~ ' where ' ~ in_segment ~ ' order by edge', needs=[fine_edges]
    ), 'feature') %}
    {% set query %}
        select feature, category, share
        from {{ categories }}
        where {{ in_segment }} and feature in (select feature from {{ feature_list }} where unusable_reason is null)
        order by category
    {% endset %}
    {% set seen = creditmart._group(creditmart._read(query, needs=[categories, feature_list]), 'feature') %}
    {% set usable = creditmart._read(
        'select feature from ' ~ feature_list ~ ' where unusable_reason is null order by feature_number',
        needs=[feature_list]
    ) %}
    {% set rare_share = creditmart.setting('rare_category_share') %}

    {% set definitions = [] %}
    {% for row in usable if row.feature in columns %}
        {% set column = columns[row.feature] %}
        {% set special = creditmart._special_values(column) %}
        {% if column.kind == 'number' %}
            {% set cuts = edges.get(row.feature, []) | map(attribute='edge') | map('float') | list %}
            {% do definitions.append({'feature': row.feature, 'kind': 'cuts', 'cuts': cuts, 'special': special}) %}
        {% else %}
            {% set groups, rare, codes = [], [], [] %}
            {% for value in seen.get(row.feature, []) %}
                {% if value.category in special %}
                    {% do codes.append(value.category) %}
                {% elif value.share | float < rare_share %}
                    {% do rare.append(value.category) %}
                {% else %}
                    {% do groups.append([none, [value.category]]) %}
                {% endif %}
            {% endfor %}
            {% do groups.extend([[none, rare]] if rare else []) %}
            {% do definitions.append({'feature': row.feature, 'kind': 'groups', 'groups': groups, 'special': codes}) %}
        {% endif %}
    {% endfor %}
    {{ return(definitions) }}
{% endmacro %}


{#
    For each row (`by`, low, high) of a relation, the decimal with the fewest digits in (low, high], as `edge`.
    It is built as text, so that it is the very DOUBLE that the printed number reads as.
#}
{% macro _shortest_decimals(relation, by) %}
    with digits as (
        {{ creditmart._series('digit', 0, 16) }}
    ),

    bumps as (
        {{ creditmart._series('bump', 0, 1) }}
    ),

    scales as (
        select
            intervals.*,
            digits.digit,
            cast(floor(log10(greatest(abs(intervals.low), abs(intervals.high)))) as int) + 1 - digits.digit as exponent
        from {{ relation }} as intervals
        cross join digits
    ),

    candidates as (
        select
            scales.*,
            scales.digit * 2 + bumps.bump as preference,
            try_cast(
                (try_cast(round((scales.low / 2 + scales.high / 2) / power(10, scales.exponent)) as bigint) + bumps.bump)
                || 'e' || scales.exponent as double
            ) as candidate
        from scales
        cross join bumps
    )

    select
        {{ by | join(', ') }},
        coalesce(min_by(candidate, case when candidate > low and candidate <= high then preference end), high) as edge
    from candidates
    group by {{ by | join(', ') }}, low, high
{% endmacro %}
