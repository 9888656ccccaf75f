{# What the portfolio is broken down by, as name: SQL for a row's category. #}
{% macro _composition_dimensions(features, feature_list) %}
    {% set columns = creditmart._columns(features) %}
    {% set dimensions = {'(all)': "'all'"} %}
    {% do dimensions.update({'(segment)': '_cm_segment'} if creditmart.setting('segment') else {}) %}
    {% set names = creditmart.setting('composition_by') %}
    {% if names is none %}
        {% set names = creditmart._read(
            'select feature from ' ~ feature_list ~ " where feature_type = 'category' and unusable_reason is null order by 1",
            needs=[feature_list]
        ) | map(attribute='feature') %}
    {% endif %}
    {% for name in names if creditmart._is_building() %}
        {% do creditmart._require_column(name, columns, 'The setting composition_by') %}
        {% do dimensions.update({name: creditmart._label(columns[name])}) %}
    {% endfor %}
    {{ return(dimensions) }}
{% endmacro %}


{#
    A panel's records, each once, with the bucket of arrears: 0 if up to date, and NULL if the days are unknown.
    For ready observations, no rows.
#}
{% macro _account_periods(records) %}
    {%- set is_panel = creditmart.setting('layout') == 'panel' -%}
    {%- set days = creditmart._days_past_due(creditmart._columns(records)) if creditmart.setting('dpd_column') else 'cast(null as double)' -%}

    select distinct
        _cm_account_id as account_id,
        _cm_period as period,
        {{ '_cm_period_number' if is_panel else 0 }} as period_number,
        _cm_weight as weight,
        _cm_is_default as in_default,
        {{ '_cm_is_closed' if is_panel else 'false' }} as is_closed,
        case
            when {{ days }} <= 0 then 0
            when {{ days }} > 0 then cast(ceil(least({{ days }}, 1e6) / {{ creditmart.setting('arrears_bucket_days') }}) as int)
        end as bucket
    from {{ records }}
    where {{ is_panel | lower }}
{% endmacro %}
