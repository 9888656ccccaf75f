{# Goods and bads by score, from which every ranking measure follows. `keys` is empty or ends in a comma. #}
{% macro _score_histogram(relation, keys, score, goods, bads) -%}
    select
            {{ keys }}{{ score }} as ranked_score,
            cast(sum({{ goods }}) as double) as goods,
            cast(sum({{ bads }}) as double) as bads
        from {{ relation }}
        where {{ score }} is not null
        group by {{ keys }}{{ score }}
{%- endmacro %}


{#
    AUC, Gini and KS from counts of goods and bads by score, where a higher score is safer. Ties count half.
    For single observations, pass goods='1 - is_default' and bads='is_default'. With one class, all three are NULL.
#}
{% macro discrimination(relation, by=[], score='score', goods='goods', bads='bads') %}
    {%- set by = creditmart._by(by) -%}
    {%- set keys = (by + ['']) | join(', ') -%}
    {%- set partition = creditmart._partition(by) -%}
    {%- set up_to_here = partition ~ ' order by ranked_score rows between unbounded preceding and current row' -%}

    with ranking_histogram as (
        {{ creditmart._score_histogram(relation, keys, score, goods, bads) }}
    ),

    ranking_shares as (
        select
            *,
            goods / nullif(sum(goods) over ({{ partition }}), 0) as good_share,
            bads / nullif(sum(bads) over ({{ partition }}), 0) as bad_share
        from ranking_histogram
    ),

    ranking_curve as (
        select
            *,
            sum(good_share) over ({{ up_to_here }}) as goods_up_to,
            sum(bad_share) over ({{ up_to_here }}) as bads_up_to
        from ranking_shares
    )

    select
        {{ keys }}sum(goods + bads) as observations,
        sum(bads) as defaults,
        sum(good_share * (bads_up_to - bad_share / 2)) as auc,
        2 * sum(good_share * (bads_up_to - bad_share / 2)) - 1 as gini,
        max(abs(bads_up_to - goods_up_to)) as ks
    from ranking_curve
    {{ 'group by ' ~ by | join(', ') if by }}
{% endmacro %}


{% macro auc_band(auc) -%}
    case
        when {{ auc }} < 0.5 then 'worse than chance'
        when {{ auc }} < 0.6 then 'bad'
        when {{ auc }} < 0.7 then 'poor'
        when {{ auc }} < 0.8 then 'fair'
        when {{ auc }} < 0.9 then 'good'
        when {{ auc }} >= 0.9 then 'excellent'
    end
{%- endmacro %}


{#
    The default rate in the riskiest `share` of the rows, over that in all of them. Rows that tie at the line count
    in proportion.
#}
{% macro lift(relation, by=[], share=0.1, score='score', goods='goods', bads='bads') %}
    {%- if not creditmart._is_number(share) or not 0 < share <= 1 -%}
        {%- do creditmart._refuse('lift() needs a share above 0 and up to 1, such as 0.1.') -%}
    {%- endif -%}
    {%- set by = creditmart._by(by) -%}
    {%- set keys = (by + ['']) | join(', ') -%}
    {%- set partition = creditmart._partition(by) -%}

    with lift_histogram as (
        select
            *,
            goods + bads as observations
        from ({{ creditmart._score_histogram(relation, keys, score, goods, bads) }}) as histogram
    ),

    lift_places as (
        select
            *,
            {{ share }} * sum(observations) over ({{ partition }})
            - sum(observations) over ({{ partition }} order by ranked_score) + observations as places_left
        from lift_histogram
        where observations > 0
    )

    select
        {{ keys }}sum(bads * greatest(0, least(1, places_left / observations))) / nullif(sum(bads), 0) / {{ share }} as lift
    from lift_places
    {{ 'group by ' ~ by | join(', ') if by }}
{% endmacro %}
