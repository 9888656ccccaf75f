{# A usable observation's sample. The arguments are SQL, and `given` is the user's own choice. #}
{% macro _sample_of(given, obligor, period, has_dates) -%}
    {%- set out_of_time = creditmart.setting('out_of_time_from') -%}
    {%- if creditmart.setting('sample_column') and creditmart.setting('layout') != 'panel' -%}
    {{ given }}
    {%- else -%}
    case
        when {{ given }} is not null then {{ given }}
        {%- if out_of_time is not none %}
        when {{ period }} >= {{ creditmart._read_period(out_of_time, 'out_of_time_from', has_dates).literal }} then 'oot'
        {%- endif %}
        when {{ creditmart._uniform(obligor, 'sample ' ~ creditmart.setting('sample_seed')) }}
            < {{ creditmart._number(creditmart.setting('test_share')) }} then 'test'
        else 'train'
    end
    {%- endif -%}
{%- endmacro %}


{# Why a ready observation, as a row of _records, can neither train nor test a model. #}
{% macro _unusable_reason() -%}
    case
        when _cm_is_default is null then 'no outcome'
        {%- if creditmart.setting('period_column') %}
        when _cm_period is null then 'no date'
        {%- endif %}
    end
{%- endmacro %}


{# Setting copies aside compares whole rows, which is worth sparing the data that has none. #}
{% macro _has_copies(repeated_keys) %}
    {{ return(not creditmart._is_building() or creditmart._read('select 1 as found from ' ~ repeated_keys ~ ' limit 1') | length > 0) }}
{% endmacro %}
